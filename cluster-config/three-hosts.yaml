# A coordinator (alpha) and two workers (beta and gamma), over mutual TLS. docs/cluster.md has the steps.
# Every host gets this same file, and beside it its own folder from 'v2xemu certificates alpha beta gamma' as tls/.
version: 1
coordinator:
  host: 192.0.2.10      # a placeholder: put alpha's address or name here
  port: 25520
min_workers: 2
wait_s: 600
tls:                    # relative to this file
  authority: tls/ca.pem
  certificate: tls/node.pem
  key: tls/node.key
