namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>A parsed row, with the number of the file's line on which the row starts.</summary>
public readonly record struct Line<T>(int Number, T Row);

/// <summary>The input to a rule: the rows of one file that could be parsed, with the file's envelope.</summary>
public sealed record Instruction<T>(Envelope Envelope, IReadOnlyList<Line<T>> Lines)
{
    public PartyId Sender => Envelope.Sender;

    public Moment At => Envelope.At;

    /// <summary>Checks each row in order, and separates the accepted rows from the refusals.</summary>
    /// <param name="judge">Returns the reason for refusing a row, or null to accept the row.</param>
    public RowValidation<T> Validate(Func<T, Refusal?> judge)
    {
        var validation = new RowValidation<T>([], new());
        foreach (var (number, row) in Lines)
        {
            if (judge(row) is { } refusal)
            {
                validation.Refusals.Add(refusal.On(number));
            }
            else
            {
                validation.Accepted.Add(row);
            }
        }

        return validation;
    }

    /// <summary>
    /// Applies the rows in order, each to the state that the earlier rows produced. A refused row leaves the state
    /// unchanged.
    /// </summary>
    public RuleResult<TState> Fold<TState>(TState state, Func<TState, T, RowResult<TState>> apply)
        where TState : class
    {
        var validation = Validate(row =>
        {
            var result = apply(state, row);
            state = result.State ?? state;
            return result.Refusal;
        });
        return validation.ToResult(state);
    }
}
