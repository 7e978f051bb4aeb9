using System.Runtime.CompilerServices;
using Emulation.Protocol;

// Programs that were compiled against the first release look for these types here.
[assembly: TypeForwardedTo(typeof(AccessScheme))]
[assembly: TypeForwardedTo(typeof(AccessWindow))]
