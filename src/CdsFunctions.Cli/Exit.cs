using System.ComponentModel;

namespace CdsFunctions.Cli;

/// <summary>The exit codes of <c>cds</c>. Scripts rely on the codes, so a number never changes its meaning.</summary>
internal enum Exit
{
    [Description("The command succeeded. If it sent a file, the file was accepted")]
    Done = 0,

    [Description("The command had a mistake, the house refused the request, or `check` or `verify` found errors")]
    Failed = 1,

    [Description("The file was rejected, and nothing changed")]
    Rejected = 2,

    [Description("Some of the file's rows were refused, and the other rows were applied")]
    Partial = 3,

    [Description("The house has received the file, but has not answered yet")]
    Pending = 4,

    [Description("The key is missing or unknown, or does not permit the request")]
    Denied = 5,

    [Description("The house cannot be reached, or is temporarily unavailable. Try again")]
    Unavailable = 6,

    [Description("A book is stopped")]
    Stopped = 7,

    [Description("The command was interrupted with Ctrl+C")]
    Interrupted = 130,
}
