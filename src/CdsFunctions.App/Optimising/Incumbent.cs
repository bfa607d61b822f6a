using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.App.Optimising;

/// <summary>
/// The best answer so far to one goal, which the searches share. It takes nothing that fails in exact integers.
/// </summary>
internal sealed class Incumbent(Subproblem part, Goal goal)
{
    private readonly Lock changing = new();

    public long[] Values { get; private set; } = part.Values;

    public Int128 Value { get; private set; } = IntegerProgramme.Sum(goal.Terms, part.Values);

    public Int128 Bound { get; private set; } = part.Programme.Extreme(goal.Terms, least: false);

    public bool IsProved
    {
        get
        {
            lock (changing)
            {
                return Value >= Bound;
            }
        }
    }

    /// <summary>Returns whether the values are an answer at all.</summary>
    public bool Offer(long[] values)
    {
        if (!part.Programme.Admits(values))
        {
            return false;
        }

        var value = IntegerProgramme.Sum(goal.Terms, values);
        lock (changing)
        {
            // The goals after this one break a tie, so that each starts from as good an answer as has been seen.
            var order = part.GoalsFrom(goal)
                .Select(other =>
                    IntegerProgramme.Sum(other.Terms, values).CompareTo(IntegerProgramme.Sum(other.Terms, Values))
                )
                .FirstOrDefault(comparison => comparison != 0);
            (Values, Value) = order > 0 ? (values, value) : (Values, Value);
        }

        return true;
    }

    public void Limit(Int128 bound)
    {
        lock (changing)
        {
            Bound = Int128.Min(Bound, bound);
        }
    }
}
