namespace CdsFunctions.Tests.App;

[Collection(nameof(ApiAzurite))]
public sealed class CatalogueTests(Emulator emulator)
{
    /// <summary>Every report code that the rules name.</summary>
    private const string Codes =
        "000227 000394 000229 000010 000439 000300 000233 000124F 000530 000195F 000037 000031 000029 000046 00036B "
        + "000084 000027 002536 000133 000268 000222 000238F 000369F 000239F 000270 000271 000106 000213 000282 "
        + "MP53 MP54 MP55 MP01 MP02 MP51 MT01 MT03 MT05 MT06 MT10 MT29 MT51 MT53 MT54 MT66 MT99 MI12 MO12 "
        + "MS01 MS06 MS07 MS08 MA01 MT02 MT92 MX01 MX02 MX03 MX11 MX12 MX13 MP11 MP12 MT52 MT60 MP56 MP60 "
        + "MD01 MD51 MD52 MP70 MP71 MP73 MP75 MP79 MS10 MS70 MS72 MS73 MS75 MS77 MS78 MT70 MT71 MT74 "
        + "MD70 MD71 MD72 MA71 MA80 MB01 MB02 MB03 MT40";

    [Fact]
    public async Task The_catalogue_has_all_94_codes_and_each_is_served_on_a_quiet_day()
    {
        await using var house = await RunningHouse.OpenAsync(
            RunningHouse.Sandbox(emulator.NewAccount(), "2026-11-02T07:30")
        );
        var member = await house.KeyForAsync("A");

        var listed = await member.ListAsync("reports", "code readers final_at title_fr");

        Assert.Equal(94, Codes.Split(' ').Intersect(listed.Select(row => row.Split(' ')[0])).Count());
        Assert.Contains("MS01 members 21:00 Sommaire quotidien des règlements", listed);
        Assert.Contains("000229 participants 19:30 Rapport d’écart de cote du RNC", listed);
        foreach (var code in Codes.Split(' '))
        {
            Assert.Empty(await member.ListAsync($"reports/2026-10-30/{code}", "member"));
        }
    }
}
