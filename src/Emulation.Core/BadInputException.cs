namespace Emulation.Core;

/// <summary>Something the user gave is wrong. The message names the file, line and cause, one problem a line.</summary>
public sealed class BadInputException(string message) : Exception(message);
