namespace CdsFunctions.Domain.Core.Cycle;

/// <summary>Something that one book does on every business day.</summary>
public sealed record Step(string Name, BookName Book, TimeSetting Time, string About)
{
    /// <summary>The steps that run at each time in a list. They are named after it, such as margin-at-01:00.</summary>
    public static readonly IReadOnlyList<RepeatedStep> Repeated =
    [
        new(
            StepNames.MarginAt,
            BookName.Derivatives,
            DerivativesSettings.OvernightRuns,
            "Margin and call all but limited members"
        ),
        new(StepNames.ExtractAt, BookName.Securities, Settings.MoreExtractions, "Mark, extract, net and roll"),
        new(
            StepNames.NetAt,
            BookName.Derivatives,
            FixedIncomeSettings.Cycles,
            "Net the fixed income that is due today"
        ),
    ];

    /// <summary>In the order in which they run.</summary>
    public static readonly IReadOnlyList<Step> All =
    [
        new(StepNames.OpenTft, BookName.Securities, Settings.TftOpens, "Settle the TFT trades that are due"),
        new(StepNames.Mark, BookName.Securities, Settings.NightRun, "Mark positions, and work out haircuts"),
        new(StepNames.Novate, BookName.Securities, Settings.NightRun, "Extract, mark and net trades"),
        new(
            StepNames.Roll,
            BookName.Securities,
            Settings.NightRun,
            "Roll the positions that have reached their value date"
        ),
        new(
            StepNames.ApplyEvents,
            BookName.Securities,
            Settings.NightRun,
            "Pay distributions and claims, allot and convert"
        ),
        new(
            StepNames.SettleInBatch,
            BookName.Securities,
            Settings.NightRun,
            "Settle positions and TFT trades in batch"
        ),
        new(
            StepNames.SizeCollateral,
            BookName.Securities,
            Settings.NightRun,
            "Size the participant fund, and each month the default fund"
        ),
        new(StepNames.StartOfDay, BookName.Securities, Settings.StartOfDay, "Start daytime settlement"),
        new(
            StepNames.ComputeNetPayments,
            BookName.Securities,
            FixedIncomeSettings.NetPayment,
            "Work out each net payment on fixed income"
        ),
        new(
            StepNames.CheckNetPayments,
            BookName.Securities,
            FixedIncomeSettings.NetPaymentDue,
            "Flag the ledgers that cannot make theirs"
        ),
        new(
            StepNames.ExchangePayments,
            BookName.Securities,
            Settings.PaymentExchange,
            "Roll failed fixed income, and pay or collect each funds balance"
        ),
        new(
            StepNames.CheckPayments,
            BookName.Securities,
            Settings.PaymentDeadline,
            "Flag the payments that are not confirmed"
        ),
        new(
            StepNames.Extract,
            BookName.Securities,
            Settings.Extraction,
            "Mark, extract, net, roll and convert, with no settlement"
        ),
        new(
            StepNames.Close,
            BookName.Securities,
            Settings.Close,
            "Charge fail marks, release holds, bill, merge participants, and redeem due bills"
        ),
        new(
            StepNames.CheckConcentration,
            BookName.Derivatives,
            DerivativesSettings.Concentration,
            "Move announced collateral, give notice of concentration, and size or call the clearing fund"
        ),
        new(
            StepNames.CollectSettlement,
            BookName.Derivatives,
            DerivativesSettings.SettlementDue,
            "Collect last night's settlement"
        ),
        new(
            StepNames.PayMembers,
            BookName.Derivatives,
            DerivativesSettings.HousePays,
            "Pay members what they are owed"
        ),
        new(
            StepNames.CollectLimited,
            BookName.Derivatives,
            DerivativesSettings.LimitedSettlementDue,
            "Settle with limited members"
        ),
        new(
            StepNames.MarginMorning,
            BookName.Derivatives,
            DerivativesSettings.MorningMargin,
            "Margin and call all but limited members"
        ),
        new(
            StepNames.EnforceConcentration,
            BookName.Derivatives,
            DerivativesSettings.ConcentrationDue,
            "Stop counting the collateral that is still over a limit"
        ),
        new(
            StepNames.MarginAfternoon,
            BookName.Derivatives,
            DerivativesSettings.AfternoonMargin,
            "Margin and call every member"
        ),
        new(
            StepNames.CollectCalls,
            BookName.Derivatives,
            DerivativesSettings.LimitedCallDue,
            "Collect the intraday calls"
        ),
        new(
            StepNames.NetAfternoon,
            BookName.Derivatives,
            FixedIncomeSettings.LastCycle,
            "Net the last of today's fixed income"
        ),
        new(
            StepNames.ProjectMargin,
            BookName.Derivatives,
            DerivativesSettings.ProjectedMargin,
            "Project tonight's margin"
        ),
        new(
            StepNames.InstructNextDay,
            BookName.Derivatives,
            FixedIncomeSettings.Instructions,
            "Net the next day's fixed income"
        ),
        new(
            StepNames.Assign,
            BookName.Derivatives,
            DerivativesSettings.ChangeCutOff,
            "Assign exercise notices and tenders"
        ),
        new(
            StepNames.OpenGcmWindow,
            BookName.Derivatives,
            DerivativesSettings.WindowOpens,
            "Open the window in which members may fix GCM mismatches"
        ),
        new(
            StepNames.WarnGcm,
            BookName.Derivatives,
            DerivativesSettings.GcmWarning,
            "Warn members that have a mismatch or no declaration"
        ),
        new(
            StepNames.CloseGcmWindow,
            BookName.Derivatives,
            DerivativesSettings.WindowCloses,
            "Close the GCM window, and count the mismatches that remain"
        ),
        new(
            StepNames.CalculateGcm,
            BookName.Derivatives,
            DerivativesSettings.GcmCalculation,
            "Reconcile declarations, margin, bill and settle"
        ),
        new(
            StepNames.Expire,
            BookName.Derivatives,
            DerivativesSettings.Expiry,
            "Exercise, assign, deliver and remove the series that expire"
        ),
    ];

    private static readonly Dictionary<string, int> Places = All.Index()
        .ToDictionary(row => row.Item.Name, row => row.Index);

    /// <summary>Whether it is one of a list of runs. These go before any other step due at their time.</summary>
    public bool IsRepeated => !Places.ContainsKey(Name);

    public int Place =>
        Places.TryGetValue(Name, out var place)
            ? place
            : Repeated.TakeWhile(runs => !runs.Has(Name)).Count() - Repeated.Count;

    public static Step Named(string name) =>
        Places.TryGetValue(name, out var place) ? All[place] : Repeated.First(runs => runs.Has(name)).Named(name);
}

public sealed record RepeatedStep(string Prefix, BookName Book, TimesSetting Times, string About)
{
    public Step At(TimeOnly time) => Named(Prefix + time.Iso());

    internal bool Has(string name) => name.StartsWith(Prefix, StringComparison.Ordinal);

    internal Step Named(string name) => new(name, Book, new(name, name[Prefix.Length..], ""), About);
}

public sealed record DueStep(StepId Id, Moment Due)
{
    public Step Step => Step.Named(Id.Name);
}
