# A cluster on one host, to try things out. Start these in any order:
#   v2xemu worker --cluster cluster-config/loopback.yaml --threads 1      (twice)
#   v2xemu run highway-1000 --cluster cluster-config/loopback.yaml
version: 1
coordinator: {host: 127.0.0.1, port: 25520}
min_workers: 2          # a run waits for this many before its first trial
wait_s: 60              # and this long for them, or for a replacement when none is left
lost_after_s: 6         # the silence after which a node counts as lost
stalled_after_s: 600    # the longest that a worker may spend on one window of virtual time
