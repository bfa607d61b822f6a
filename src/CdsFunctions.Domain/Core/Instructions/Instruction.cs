namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>A row, and the line of the file on which it starts.</summary>
public readonly record struct Line<T>(int Number, T Row);

/// <summary>The readable rows of one file.</summary>
public sealed record Instruction<T>(Envelope Envelope, IReadOnlyList<Line<T>> Lines)
{
    public PartyId Sender => Envelope.Sender;

    public Moment At => Envelope.At;

    /// <summary>Asks the judge about each row, in order. It returns a refusal, or null to accept the row.</summary>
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
    /// Applies each row to the state that the rows before it left. A refused row leaves it as it was.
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
