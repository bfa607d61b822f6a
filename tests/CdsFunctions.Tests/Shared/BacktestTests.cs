using CdsFunctions.Domain.Shared.Backtesting;

namespace CdsFunctions.Tests.Shared;

public sealed class BacktestTests
{
    [Theory]
    [InlineData(250, 0, 5.0252, 0.0250)] // With no exceedances in 250 periods, the likelihood ratio is −500 ln 0.99.
    [InlineData(250, 7, 5.4970, 0.0190)]
    [InlineData(1000, 10, 0, 1)]
    public void Kupiecs_test_is_two_sided(int periods, int exceeded, double ratio, double chance)
    {
        var test = new Kupiec(periods, exceeded, 0.01);

        Assert.Equal(ratio, test.LikelihoodRatio, tolerance: 1e-4);
        Assert.Equal(chance, test.PValue, tolerance: 1e-4);
    }

    [Fact]
    public void Procyclicality_is_the_range_and_the_steepest_rises() =>
        Assert.Equal(new(8, 1, 3), Procyclicality.Of([8, 1, 1.5, 2, 2, 2, 2, 2, 2, 3, 4]));

    [Fact]
    public void A_crash_is_not_known_until_it_has_happened()
    {
        var calendar = SharedReferenceData.Default.Calendar;
        var dates = Enumerable.Range(1, 200).Select(day => calendar.BusinessDaysAfter(Day("2025-01-02"), day)).ToList();
        var closes = dates.Select(
            (date, day) => new Close(date, new((day < 150 ? 1 : 0.5m) * (day % 2 == 0 ? 100 : 102)), 1_000_000)
        );

        var days = new Backtest(SharedReferenceData.Default, 1000)
            .Run([new(closes, calendar)], default, DateOnly.MaxValue)
            .Where(row => row.Measure == Measure.Haircut)
            .Select(row => row.Observation)
            .ToList();

        Assert.Equal(dates[89..198], days.Select(day => day.Date));
        Assert.Equal(dates[148..150], days.Where(day => day.IsExceeded).Select(day => day.Date));
        Assert.All(days.Where(day => day.Date < dates[150]), day =>
            Assert.Equal(2.33 * RiskMarket.ZigzagSigma * Math.Sqrt(2), day.Required, tolerance: 1e-6)
        );
    }
}
