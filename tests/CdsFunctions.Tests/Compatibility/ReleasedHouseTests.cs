using CdsFunctions.App.Applying;
using CdsFunctions.App.Verification;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Keys;
using CdsFunctions.Tests.Faults;

namespace CdsFunctions.Tests.Compatibility;

/// <summary>What a release stored opens whole in today's code: its commits, its keys and its reports.</summary>
public sealed class ReleasedHouseTests
{
    [Theory]
    [MemberData(nameof(ReleasedFiles.Formats), MemberType = typeof(ReleasedFiles))]
    public void A_formats_files_are_as_they_were_released(int format)
    {
        var pinned = File.ReadAllLines(ReleasedFiles.PinsOf(format));

        Problems.AssertNone(
            ReleasedFiles.Hashes(format).Except(pinned).Select(line => $"Changed or not pinned: {line}")
        );
        Problems.AssertNone(pinned.Except(ReleasedFiles.Hashes(format)).Select(line => $"Removed: {line}"));
    }

    [Theory]
    [MemberData(nameof(ReleasedHouse.Names), MemberType = typeof(ReleasedHouse))]
    public async Task A_house_keeps_its_keys_and_every_report_then_finishes_its_scenario_and_verifies(
        int format,
        string name
    )
    {
        var released = ReleasedHouse.Named(format, name);
        using var house = await OpenAsync(released);
        var hasPresentRules = await HasPresentRulesAsync(house);
        var published = await PublishedReportsAsync(house.Store);

        await house.PlayAsync(released.Files, released.StoppedAt, released.EndsAt);

        foreach (var (party, key) in released.Keys())
        {
            Assert.Equal(new(party), await house.Worker.Get<KeyStore>().HolderOfAsync(key));
        }

        // A report that went out early in the day of the backup has since been replaced by its final form.
        var standing = await PublishedReportsAsync(house.Store);
        foreach (var (reader, report, text) in published.Intersect(standing))
        {
            Assert.Equal(
                (report, text),
                (report, await PastReports.RecomputeAsync(house.Worker, report, reader, text))
            );
        }

        Assert.All(published.Except(standing), replaced => Assert.NotNull(ReportOf(replaced.Name).FirstAfter));

        // Under other rules the rest of the scenario may rightly give other figures.
        foreach (var (report, text) in hasPresentRules ? released.FinishedReports() : [])
        {
            Assert.Equal(
                (report, text),
                (report, await PastReports.RecomputeAsync(house.Worker, report, PartyId.House, text))
            );
        }

        var results = await house.Worker.Get<HouseVerifier>().RunAsync();
        Assert.All(results, result => Assert.Null(result.Fault));
        Assert.All(results.Where(result => hasPresentRules && result.Subject != HouseVerifier.Log), book =>
            Assert.Equal(book.Checked, book.Rebuilt)
        );
    }

    /// <summary>Raising the rules version stops the older houses from being rebuilt, so it needs houses of its own.</summary>
    [Fact]
    public async Task Some_house_was_stored_under_the_present_rules()
    {
        using var newest = await OpenAsync(ReleasedHouse.All[^1]);

        Assert.True(await HasPresentRulesAsync(newest));
    }

    [Fact]
    public async Task Between_them_the_houses_fill_every_part_of_both_books_with_every_table_in_todays_order()
    {
        var values = new StoredValues();
        foreach (var released in ReleasedHouse.All)
        {
            using var house = await OpenAsync(released);
            foreach (var store in house.Worker.Get<Appliers>().All.Select(applier => applier.Store))
            {
                for (var commit = (await store.CommitAsync())!.Sequence; commit > 0; commit--)
                {
                    values.Add((await store.AtAsync(commit)).Root);
                }
            }
        }

        // A default's move is only ever in the archive, and the stress moves that one book sends are all on securities.
        Assert.Equal(["DefaultMove", "StressMove.Product"], values.Unfilled());
        Assert.Empty(values.UnsortedKeys);
        Assert.Empty(values.UnexpectedNulls);
    }

    private static async Task<CalmSimulator> OpenAsync(ReleasedHouse released)
    {
        var house = new CalmSimulator();
        await released.RestoreAsync(house.Store.Account);
        await house.OpenAsync(released.StoppedAt);
        return house;
    }

    private static async Task<bool> HasPresentRulesAsync(CalmSimulator house) =>
        (await house.Worker.Get<Appliers>()[BookName.Securities].Store.CommitAsync(1))!.Rules == Book.RulesVersion;

    private static Report ReportOf(string name) => ReportCatalogue.Find(Path.GetFileNameWithoutExtension(name))!;

    private static async Task<List<(PartyId Reader, string Name, string Text)>> PublishedReportsAsync(MemoryStore store)
    {
        const string folder = "reports/";
        var outboxes = await Task.WhenAll(
            (await store.ContainersAsync("outbox-")).Select(outbox => store.ListAsync(outbox))
        );
        return
        [
            .. from blob in outboxes.SelectMany(blobs => blobs)
            where blob.At.Name.StartsWith(folder, StringComparison.Ordinal)
            select (
                new PartyId(blob.At.Container.Split('-')[1].ToUpperInvariant()),
                blob.At.Name[folder.Length..],
                new BinaryData(store.Download(blob.At)!.Value).ToString()
            ),
        ];
    }
}
