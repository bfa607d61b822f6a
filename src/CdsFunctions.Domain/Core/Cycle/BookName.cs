namespace CdsFunctions.Domain.Core.Cycle;

public enum BookName : byte
{
    Securities = 0,
    Derivatives = 1,
}

/// <summary>Helpers for <see cref="BookName"/>.</summary>
public static class BookNames
{
    public static BookName Other(this BookName name) =>
        name == BookName.Securities ? BookName.Derivatives : BookName.Securities;

    /// <summary>The name in routes, reports and storage keys.</summary>
    public static string Text(this BookName name) => name == BookName.Securities ? "securities" : "derivatives";
}
