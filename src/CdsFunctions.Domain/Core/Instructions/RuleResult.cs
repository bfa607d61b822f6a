namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>
/// The result of applying one row: either the new state or a refusal. A rule can return either directly, through the
/// implicit conversions.
/// </summary>
public readonly record struct RowResult<TState>(TState? State, Refusal? Refusal)
    where TState : class
{
    public static implicit operator RowResult<TState>(TState state) => new(state, null);

    public static implicit operator RowResult<TState>(Refusal refusal) => new(null, refusal);
}

/// <summary>
/// The result of checking a file's rows before they are applied: the accepted rows, and the refusals of the other rows.
/// </summary>
public sealed record RowValidation<T>(List<T> Accepted, Refusals Refusals)
{
    /// <summary>Combines this validation with the state that results from applying the accepted rows.</summary>
    public RuleResult<TState> ToResult<TState>(TState state) => new(state, Accepted.Count, Refusals);
}

/// <summary>
/// The result of applying a file's rows. If the file's kind is accepted or rejected as a whole, and any row was
/// refused, the caller discards the new state, unless the kind records its refusals in the book.
/// </summary>
/// <param name="State">The state with the accepted rows applied.</param>
/// <param name="Accepted">The number of rows that were applied.</param>
/// <param name="Duplicates">The number of rows that repeated an earlier row, and so changed nothing.</param>
public sealed record RuleResult<TState>(TState State, int Accepted, Refusals Refusals, int Duplicates = 0)
{
    public RuleResult<TOther> Map<TOther>(Func<TState, TOther> map) => new(map(State), Accepted, Refusals, Duplicates);
}
