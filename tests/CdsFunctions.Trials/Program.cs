using System.Globalization;
using CdsFunctions.Trials.Benchmarks;
using CdsFunctions.Trials.Conformance;

// What is too slow for the tests, or needs data from outside the repository.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
return args switch
{
    ["benchmark"] => await DailyCycle.RunAsync(),
    ["calendars", var file] => Calendars.Compare(file),
    ["replay-over-http", var scenario, var folder] => await HttpReplay.RunAsync(scenario, folder),
    _ => Usage(),
};

static int Usage()
{
    Console.Error.WriteLine("Use one of: benchmark | calendars QUANTLIB.csv | replay-over-http SCENARIO OUT");
    return 2;
}
