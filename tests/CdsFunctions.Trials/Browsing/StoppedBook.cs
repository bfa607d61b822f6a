using CdsFunctions.App.Applying;
using CdsFunctions.Cli.Emulator;
using CdsFunctions.Cli.Host;
using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Securities.Netting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;

namespace CdsFunctions.Trials.Browsing;

/// <summary>
/// The browser trial in which the operator deals with a stopped book. No file can stop a book, so the trial starts a
/// new house whose rules have a deliberate fault.
/// </summary>
internal static class StoppedBook
{
    private const string Key = "a key for the browser";

    public static async Task RunAsync(IBrowser browser, string folder, string? pictures)
    {
        await using var azurite = await Azurite.StartAsync(folder, [Azurite.Account], _ => { }, default);
        await using var house = await LocalHouse.StartAsync(
            new()
            {
                ConnectionString = azurite.ConnectionString(),
                OperatorKey = Key,
                SandboxStart = Moment.At(new(2026, 11, 3), new(3, 30)),
                IsAlone = true,
            },
            new() { Log = TextWriter.Null, Configure = services => services.AddSingleton<Rulebook, NeedsSecurity>() }
        );
        var operating = await Person.ArriveAsync(browser, house.Address, pictures);
        await operating.SignInAsync(Key);
        await operating.SeesAsync("The house is empty");
        await operating.SetAsync("Sandbox clock", "2026-11-03T07:00");
        await operating.PressAsync("Move the clock");
        await operating.PressAsync("Move the clock forward");
        await operating.SeesAsync(
            "The securities book is stopped at novate",
            NeedsSecurity.Fault,
            "This step is waiting for novate, which is stopped",
            "late"
        );
        await operating.InspectAsync("operations-stopped");

        var correction = Path.Combine(folder, "securities.csv");
        await File.WriteAllTextAsync(correction, "isin,symbol,type,cns_eligible\nCARAIL000006,RAIL,E,Y\n");
        await operating.FollowAsync("send a correction");
        await operating.FollowAsync("securities");
        await operating.ChooseFileAsync(correction);
        await operating.TickAsync("I understand");
        await operating.TickAsync("as a correction");
        await operating.PressAsync("Send the file");
        await operating.SeesAsync("Accepted: 1 row");

        await operating.OpenAsync("The day");
        await operating.PressAsync("Run the step again");
        await operating.SeesAsync("The book is running again", "start-of-day");
    }

    /// <summary>A rulebook whose novation step throws until the book has at least one security.</summary>
    private sealed class NeedsSecurity : Rulebook
    {
        public const string Fault = "There is no security to novate in.";

        public override StepResult Run(
            IBook book,
            string step,
            PostingContext context,
            ISolver solver,
            Netter? netter
        ) =>
            step == StepNames.Novate && !((SecuritiesBook)book).Register.Securities.Rows().Any()
                ? throw new InvalidOperationException(Fault)
                : base.Run(book, step, context, solver, netter);
    }
}
