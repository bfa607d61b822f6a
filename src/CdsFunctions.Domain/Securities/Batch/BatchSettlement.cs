using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Securities.Settlement;

namespace CdsFunctions.Domain.Securities.Batch;

/// <summary>What a night settled in one rank, in CAD.</summary>
/// <param name="Due">The value of everything that might have settled.</param>
/// <param name="Bound">No choice that serves the ranks above as well could have settled more.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct BatchResult(Rank Rank, Money Due, Money Settled, Money Bound);

/// <summary>
/// Batch net settlement (BNS). Positions and TFT trades settle together, and the checks apply to each ledger's net
/// result, so a chain or a circle of deliveries settles although no single one could go first.
/// </summary>
internal static class BatchSettlement
{
    private const int MostRounds = 20;
    private const string FailedCheck = "got an answer that failed the exact check";

    public static StepOutcome<SecuritiesBook> Run(SecuritiesBook book, PostingContext context, ISolver solver)
    {
        var all = Candidates.Of(book, SettlementRecheckSet.Everything.In(book), Window.CnsAndTft, context.Date);
        var values = new RankValues(book.SharedData.Get(Settings.CadPerUsd));
        var contested = ChooseIfEasy(book, all, context);
        var (gaps, notices) =
            contested.Trades.Count + contested.Queues.Count == 0
                ? ([], [])
                : Optimise(book, all, contested, values, context, solver);

        var results = values
            .Of(all)
            .Select(rank =>
                rank with
                {
                    Bound = Money.RoundedUp(
                        Math.Min(rank.Settled.Amount + gaps.GetValueOrDefault(rank.Rank), rank.Due.Amount),
                        Currency.CAD
                    ),
                }
            )
            .ToList();
        var posted = Settling.Post(book with { Batches = book.Batches.Append(context, results) }, all, context);
        var (settled, bound) = (
            Money.Sum(results.Select(rank => rank.Settled), Currency.CAD),
            Money.Sum(results.Select(rank => rank.Bound), Currency.CAD)
        );
        return new(posted.Book, $"{posted.Summary} That is {settled}, of at most {bound}.", notices);
    }

    /// <summary>
    /// Chooses for each security in which order alone decides, and tries settling all of the rest. If the limits bear
    /// that, it is the best there is. Returns what is left for the solver.
    /// </summary>
    private static Candidates ChooseIfEasy(SecuritiesBook book, Candidates all, PostingContext context)
    {
        var tangled = all
            .Trades.Select(item => item.Terms.Isin)
            .Concat(book.BuyIns.Open.Rows().Select(row => row.Key.Isin))
            .Concat(
                all.Queues.CountBy(queue => queue.Security.Isin)
                    .Where(count => count.Value > 1)
                    .Select(count => count.Key)
            )
            .ToHashSet();
        var queues = all.Queues.ToLookup(queue => tangled.Contains(queue.Security.Isin));
        new SettlementSelector(book, new([], [.. queues[false]]), new(book, context), checksLimits: false).TryEach();
        all.Trades.ForEach(item => item.Settles = true);
        queues[true].SelectMany(queue => queue.Items).ToList().ForEach(item => item.Settled = item.Size);
        if (!book.BuyIns.Open.Rows().Any() && HoldsNet(book, all, context))
        {
            return new([], []);
        }

        var tight = BatchProgramme.LedgersThatLimitsCouldBind(all, new(book, context));
        return new(
            all.Trades,
            all.Queues.FindAll(queue =>
                tangled.Contains(queue.Security.Isin) || queue.Items.Any(item => tight.Contains(item.Key.Ledger))
            )
        );
    }

    /// <summary>Returns, for each rank, how far above the answer its bound is.</summary>
    private static (Dictionary<Rank, decimal> Gaps, string[] Notices) Optimise(
        SecuritiesBook book,
        Candidates all,
        Candidates contested,
        RankValues values,
        PostingContext context,
        ISolver solver
    )
    {
        // What can settle one item at a time is the answer to beat.
        ChooseOneAtATime();
        var (gaps, fault) = Solve(book, contested, values, context, solver);
        if (fault is null && HoldsNet(book, all, context))
        {
            // When time has run out there may be room for more. Adding it lowers no rank, and narrows the gap by as
            // much.
            var solved = values.Of(contested).ToList();
            TopUp(book, contested, context);
            foreach (var (before, after) in solved.Zip(values.Of(contested)))
            {
                gaps[before.Rank] = Math.Max(
                    gaps.GetValueOrDefault(before.Rank) - (after.Settled - before.Settled).Amount,
                    0
                );
            }

            return (gaps, []);
        }

        ChooseOneAtATime();
        return (
            Enum.GetValues<Rank>().ToDictionary(rank => rank, _ => decimal.MaxValue / 2),
            [$"Batch net settlement {fault ?? FailedCheck}, so only what can settle one item at a time has settled."]
        );

        void ChooseOneAtATime()
        {
            contested.Trades.ForEach(item => item.Settles = false);
            contested.Queues.ForEach(queue => queue.Items.ToList().ForEach(item => item.Settled = 0));
            TopUp(book, contested, context);
        }
    }

    private static (Dictionary<Rank, decimal> Gaps, string? Fault) Solve(
        SecuritiesBook book,
        Candidates contested,
        RankValues values,
        PostingContext context,
        ISolver solver
    )
    {
        try
        {
            var programme = new BatchProgramme(book, contested, new(book, context), values);
            var solution = solver.Solve(
                programme.Programme,
                TimeSpan.FromSeconds((double)book.SharedData.Get(Settings.BatchSeconds))
            );
            return programme.TryChoose(solution.Values) ? (programme.Gaps(solution), null) : ([], FailedCheck);
        }
        catch (OverflowException)
        {
            return ([], "met an amount too large for the solver, such as a mistyped price");
        }
    }

    /// <summary>Adds to what has been chosen whatever can then settle one item at a time.</summary>
    private static void TopUp(SecuritiesBook book, Candidates candidates, PostingContext context)
    {
        var chooser = new SettlementSelector(book, candidates, TallyOf(book, candidates, context));
        for (var round = 0; round < MostRounds && chooser.TryEach(); round++) { }
    }

    /// <summary>
    /// The three checks again, exactly, by the code that checks any settlement and not by the programme.
    /// </summary>
    private static bool HoldsNet(SecuritiesBook book, Candidates chosen, PostingContext context) =>
        TallyOf(book, chosen, context).HoldsNet()
        && chosen.Queues.TrueForAll(queue => queue.Items.Sum(item => item.Sign * item.Settled) == 0);

    private static ProvisionalBalances TallyOf(SecuritiesBook book, Candidates chosen, PostingContext context)
    {
        var balances = new ProvisionalBalances(book, context);
        chosen.Trades.FindAll(item => item.Settles).ForEach(balances.Receive);
        foreach (var item in chosen.Queues.SelectMany(queue => queue.Items).Where(item => item.Settled > 0))
        {
            balances.Receive(item, item.Settled, item.AmountFor(item.Settled));
        }

        return balances;
    }
}
