namespace CdsFunctions.Tests.Rigs;

/// <summary>The callers that a route or a page is expected to serve.</summary>
internal enum Access
{
    Anyone,

    /// <summary>Any party is served, because the response holds nothing that belongs to one party.</summary>
    AnyParty,

    /// <summary>
    /// The party that owns the data is served. Any other party is refused, or is shown none of the owner's data.
    /// </summary>
    Owner,
    Operator,
}
