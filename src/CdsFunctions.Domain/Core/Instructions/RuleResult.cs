namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>What one row comes to: a new state, or a refusal.</summary>
public readonly record struct RowResult<TState>(TState? State, Refusal? Refusal)
    where TState : class
{
    public static implicit operator RowResult<TState>(TState state) => new(state, null);

    public static implicit operator RowResult<TState>(Refusal refusal) => new(null, refusal);
}

public sealed record RowValidation<T>(List<T> Accepted, Refusals Refusals)
{
    public RuleResult<TState> ToResult<TState>(TState state) => new(state, Accepted.Count, Refusals);
}

/// <summary>
/// The state with the accepted rows applied. A kind that is judged whole drops it if any row was refused.
/// </summary>
public sealed record RuleResult<TState>(TState State, int Accepted, Refusals Refusals, int Duplicates = 0)
{
    public RuleResult<TOther> Map<TOther>(Func<TState, TOther> map) => new(map(State), Accepted, Refusals, Duplicates);
}
