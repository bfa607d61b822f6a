namespace CdsFunctions.Domain.Core.Cycle;

/// <summary>Identifies one of the house's two books.</summary>
/// <remarks>
/// The names and numbers are stored, so this list may only grow. See docs/internals/stored-format.md.
/// </remarks>
public enum BookName : byte
{
    /// <summary>The securities depository, with its continuous net settlement service.</summary>
    Securities = 0,

    /// <summary>The derivatives clearing house.</summary>
    Derivatives = 1,
}

/// <summary>Helpers for <see cref="BookName"/>.</summary>
public static class BookNames
{
    public static BookName Other(this BookName name) =>
        name == BookName.Securities ? BookName.Derivatives : BookName.Securities;

    /// <summary>Returns the book's name as it is written in routes, reports and storage keys.</summary>
    public static string Text(this BookName name) => name == BookName.Securities ? "securities" : "derivatives";
}
