namespace CdsFunctions.Domain.Securities.Reference;

/// <summary>Where something may have been freed since the last pass. The next pass looks nowhere else.</summary>
/// <param name="Securities">Those in which a holding or a pending item has changed.</param>
/// <param name="Limited">
/// Those with an item that waits on funds or ACV, which a change in any security or limit may free.
/// </param>
/// <param name="IsEased">Whether a limit may have eased.</param>
[MemoryPackable]
public sealed partial record SettlementRecheckSet(
    bool IsEverything,
    Table<Isin, bool> Securities,
    Table<Isin, bool> Limited,
    bool IsEased
)
{
    public static readonly SettlementRecheckSet Empty = new(false, new(), new(), false);
    public static readonly SettlementRecheckSet Everything = Empty with { IsEverything = true };

    [MemoryPackIgnore]
    public bool IsIdle => !IsEverything && !IsEased;

    internal static SettlementRecheckSet After(IReadOnlyCollection<Isin> moved, IEnumerable<Isin> limited) =>
        Empty.Add(moved) with
        {
            Limited = Including(new(), limited),
        };

    internal SettlementRecheckSet Add(IEnumerable<Isin> securities) =>
        Including(Securities, securities) is var more && more != Securities
            ? this with
            {
                Securities = more,
                IsEased = true,
            }
            : this;

    internal SettlementRecheckSet Limit(IEnumerable<Isin> securities) =>
        this with
        {
            Limited = Including(Limited, securities),
        };

    internal SettlementRecheckSet LimitsEased() => this with { IsEased = true };

    internal IEnumerable<Isin> In(SecuritiesBook book) =>
        IsEverything
            ? book.Register.Securities.Keys()
            : Securities.Rows().Concat(Limited.Rows()).Select(row => row.Key).Distinct().Order();

    private static Table<Isin, bool> Including(Table<Isin, bool> table, IEnumerable<Isin> securities)
    {
        var editor = table.Edit();
        foreach (var isin in securities)
        {
            editor.Set(isin, true);
        }

        return editor.ToTable();
    }
}
