namespace CdsFunctions.Cli;

/// <summary>
/// Thrown when a command cannot continue. The user sees only the message, so the message should say what to do.
/// </summary>
internal sealed class CommandException(string message, Exit exit = Exit.Failed) : Exception(message)
{
    public Exit Exit => exit;
}
