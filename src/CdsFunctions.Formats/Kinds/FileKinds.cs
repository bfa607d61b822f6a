using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Formats.Csv;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Formats.Kinds;

public static class FileKinds
{
    public static readonly IReadOnlyList<FileKind> All =
    [
        .. HouseKinds.All,
        .. SecuritiesKinds.All,
        .. LedgerKinds.All,
        .. ControlKinds.All,
        .. EventKinds.All,
        .. ListingKinds.All,
        .. DerivativesKinds.All,
        .. ExerciseKinds.All,
        .. FixedIncomeKinds.All,
        .. CollateralKinds.All,
        .. RiskKinds.All,
        .. DefaultKinds.All,
    ];

    public static FileKind<TradeBatch> Trades => TradeFile.Declaration;

    public static FileKind? Find(string name) =>
        All.FirstOrDefault(kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static Refusal Unknown(string name) =>
        Refused.UnknownKind.Because(
            name.Length == 0
                ? "The file is not in a folder named after its kind."
                : $"There is no kind of file named {CsvText.Shown(name)}.",
            $"Use one of: {string.Join(", ", All.Select(kind => kind.Name))}."
        );
}
