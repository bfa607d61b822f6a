using CdsFunctions.Domain.Derivatives.FixedIncome;
using CdsFunctions.Domain.Derivatives.Margin;

namespace CdsFunctions.Domain.Derivatives.ClearingFund;

/// <summary>A member's initial margin on one day, and its loss under each scenario, in CAD.</summary>
/// <param name="Group">Its own code, if it is in none.</param>
[MemoryPackable]
public sealed partial record MemberStress(PartyId Member, string Group, decimal Margin, decimal[] Losses);

/// <summary>A day's stress test. Limited members are left out.</summary>
[MemoryPackable]
public sealed partial record StressDay(DateOnly Date, string[] Scenarios, MemberStress[] Members)
{
    /// <summary>A group's whole margin is set against its whole loss, in its worst scenario.</summary>
    public IEnumerable<(string Group, int Scenario, decimal Uncovered)> Groups() =>
        Members
            .GroupBy(member => member.Group)
            .SelectMany(group =>
                Scenarios
                    .Select(
                        (_, scenario) =>
                            (
                                group.Key,
                                scenario,
                                Uncovered: group.Sum(member => member.Losses[scenario] - member.Margin)
                            )
                    )
                    .OrderByDescending(row => row.Uncovered)
                    .Take(1)
            );

    public decimal UncoveredResidualRisk() => Groups().Select(group => group.Uncovered).Append(0).Max();

    /// <summary>No risk account's gain offsets another's loss.</summary>
    internal static StressDay Of(DerivativesBook book, IEnumerable<MarginRequirement> margins, DateOnly today)
    {
        var scenarios = book.Stress.Names();
        var margining = new Lazy<Margining>(() => Margining.AsCalculated(book, today));
        var required = margins
            .AggregateBy(
                row => row.RiskAccount.Account.Member,
                0m,
                (sum, row) => sum + book.SharedData.InCad(row.Margin)
            )
            .ToDictionary();
        Dictionary<SeriesId, decimal[]> perContract = [];
        return new(
            today,
            [.. scenarios],
            [
                .. book
                    .Listing.Members.Values()
                    .Where(member => !member.Limited && !book.Defaults.Has(member.Id))
                    .Select(member =>
                    {
                        var losses = new decimal[scenarios.Count];
                        foreach (var account in scenarios is [] ? [] : margining.Value.Of(member.Id))
                        {
                            var positions = account
                                .Products.SelectMany(product => product.Positions)
                                .Select(position => (position.Net, Losses: LossesOf(position.Array)))
                                .ToList();
                            for (var scenario = 0; scenario < losses.Length; scenario++)
                            {
                                losses[scenario] += Math.Max(
                                    positions.Sum(position => position.Net * position.Losses[scenario]),
                                    0
                                );
                            }
                        }

                        foreach (var bonds in BondMargin.Of(book, member.Id, today).GroupBy(bond => bond.Account))
                        {
                            foreach (var (index, scenario) in scenarios.Index())
                            {
                                losses[index] += Math.Max(
                                    -bonds.Sum(bond =>
                                        bond.Value.Amount * book.Stress.MoveOf(scenario, $"{bond.Isin}") ?? 0
                                    ),
                                    0
                                );
                            }
                        }

                        return new MemberStress(
                            member.Id,
                            member.Group is { } group ? $"group {group}" : member.Id.Text,
                            Cents(required.GetValueOrDefault(member.Id)),
                            Array.ConvertAll(losses, Cents)
                        );
                    }),
            ]
        );

        decimal[] LossesOf(RiskArray array)
        {
            if (!perContract.TryGetValue(array.Series, out var losses))
            {
                var product = book.Listing.Products[array.Product];
                var size = product.Multiplier * book.SharedData.CadPer(product.Currency);
                losses = perContract[array.Series] = [
                    .. scenarios.Select(scenario =>
                        (array.Price.Value - StressedPrice(book, array, scenario).Value) * size
                    ),
                ];
            }

            return losses;
        }

        static decimal Cents(decimal amount) => Money.NearestHalfUp(amount, Currency.CAD).Amount;
    }

    /// <summary>
    /// A future moves with its security, or else its product. An option moves by as much as its model does.
    /// </summary>
    internal static Price StressedPrice(DerivativesBook book, RiskArray array, string scenario)
    {
        var series = book.Listing.Series[array.Series];
        var move = book.Stress.MoveOf(scenario, series.Security?.ToString())
            ?? book.Stress.MoveOf(scenario, series.Product.Text)
            ?? (
                series.Future is { } future
                    ? book.Stress.MoveOf(scenario, book.Listing.Series[future].Product.Text)
                    : null
            )
            ?? 0;
        if (array.Option is not { } option)
        {
            return new(array.Price.Value * (1 + move));
        }

        var model = OptionModel.Of(series, option.Days, option.Rate, (double)option.Volatility);
        var change =
            model.Value((double)(option.Underlying.Value * (1 + move))) - model.Value((double)option.Underlying.Value);
        return new(Math.Max(array.Price.Value + decimal.Round((decimal)change, RiskArray.Decimals), 0));
    }
}
