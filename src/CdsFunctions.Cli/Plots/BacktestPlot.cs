using CdsFunctions.Domain.Shared.Backtesting;
using CdsFunctions.Formats.Backtesting;
using CdsFunctions.Formats.Reports;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace CdsFunctions.Cli.Plots;

/// <summary>Draws a backtest as an SVG chart of the required amount, the actual loss and each exceedance.</summary>
internal static class BacktestPlot
{
    public static string Svg(BacktestResult trial)
    {
        var plot = new PlotModel
        {
            Title = $"{trial.Subject}: {Cell.Word(trial.Measure).Text} and the loss over the holding period",
            TitleFontSize = 14,
            DefaultFont = "Arial",
            Background = OxyColors.White,
        };
        plot.Axes.Add(
            new DateTimeAxis
            {
                Position = AxisPosition.Bottom,
                StringFormat = "yyyy-MM",
                IntervalLength = 90,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                StringFormat = "0%",
                Minimum = 0,
                Title = "Share of value",
            }
        );
        plot.Legends.Add(
            new Legend
            {
                LegendPosition = LegendPosition.BottomCenter,
                LegendPlacement = LegendPlacement.Outside,
                LegendOrientation = LegendOrientation.Horizontal,
            }
        );
        plot.Series.Add(Line("Loss", OxyColors.Silver, 1, day => Math.Max(day.Loss, 0)));
        plot.Series.Add(Line("Required", OxyColors.Navy, 1.5, day => day.Required));
        plot.Series.Add(
            new ScatterSeries
            {
                Title = "Exceeded",
                MarkerType = MarkerType.Circle,
                MarkerSize = 2.5,
                MarkerFill = OxyColors.OrangeRed,
                ItemsSource = trial
                    .Days.Where(day => day.IsExceeded)
                    .Select(day => new ScatterPoint(Time(day), day.Loss))
                    .ToList(),
            }
        );
        return SvgExporter.ExportToString(plot, 900, 380, isDocument: true);

        LineSeries Line(string title, OxyColor colour, double thickness, Func<Observation, double> figure) =>
            new()
            {
                Title = title,
                Color = colour,
                StrokeThickness = thickness,
                ItemsSource = trial.Days.Select(day => new DataPoint(Time(day), figure(day))).ToList(),
            };
    }

    private static double Time(Observation day) => DateTimeAxis.ToDouble(day.Date.ToDateTime(default));
}
