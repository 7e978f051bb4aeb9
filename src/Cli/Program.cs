return await Emulation.CommandLine.RunAsync(args);
