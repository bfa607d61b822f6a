namespace CdsFunctions.Domain.Instructions;

/// <summary>Who sent a file, and its place and time in the log.</summary>
[MemoryPackable]
public sealed partial record Envelope(PartyId Sender, string File, long Sequence, Moment At);

/// <summary>A row, and the line of the file on which it starts.</summary>
public readonly record struct Line<T>(int Number, T Row);

/// <summary>The readable rows of one file.</summary>
public sealed record Instruction<T>(Envelope Envelope, IReadOnlyList<Line<T>> Lines)
{
    public PartyId Sender => Envelope.Sender;

    public Moment At => Envelope.At;

    /// <summary>Asks the judge about each row, in order. It returns a refusal, or null to accept the row.</summary>
    public Verdict<T> Judge(Func<T, Refusal?> judge)
    {
        var verdict = new Verdict<T>([], new());
        foreach (var (number, row) in Lines)
        {
            if (judge(row) is { } refusal)
            {
                verdict.Refusals.Add(refusal.On(number));
            }
            else
            {
                verdict.Accepted.Add(row);
            }
        }

        return verdict;
    }

    /// <summary>
    /// Applies each row to the state that the rows before it left. A refused row leaves it as it was.
    /// </summary>
    public Decision<TState> Fold<TState>(TState state, Func<TState, T, Ruling<TState>> apply)
        where TState : class
    {
        var verdict = Judge(row =>
        {
            var ruling = apply(state, row);
            state = ruling.State ?? state;
            return ruling.Refusal;
        });
        return verdict.Giving(state);
    }
}

/// <summary>What one row comes to: a new state, or a refusal.</summary>
public readonly record struct Ruling<TState>(TState? State, Refusal? Refusal)
    where TState : class
{
    public static implicit operator Ruling<TState>(TState state) => new(state, null);

    public static implicit operator Ruling<TState>(Refusal refusal) => new(null, refusal);
}

public sealed record Verdict<T>(List<T> Accepted, Refusals Refusals)
{
    public Decision<TState> Giving<TState>(TState state) => new(state, Accepted.Count, Refusals);
}

/// <summary>
/// The state with the accepted rows applied. A kind that is judged whole drops it if any row was refused.
/// </summary>
public sealed record Decision<TState>(TState State, int Accepted, Refusals Refusals, int Duplicates = 0)
{
    public Decision<TOther> Map<TOther>(Func<TState, TOther> map) => new(map(State), Accepted, Refusals, Duplicates);
}
