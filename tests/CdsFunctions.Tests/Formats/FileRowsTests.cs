using System.Text;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Tests.Formats;

public sealed class FileRowsTests
{
    [Fact]
    public async Task A_good_row_is_found_again_beside_one_whose_choice_was_refused()
    {
        var file = Csv(
            "pledge_id,action,pledgor,pledgee,isin,quantity",
            $"P,pledg,A1,B1,{Rail},1",
            $"Q,pledge,A1,B1,{Rail},2"
        );

        var rows = await FileRows.AsReadAsync(
            FileKinds.Find("pledges")!,
            new MemoryStream(Encoding.UTF8.GetBytes(file)),
            _ => true
        );

        Assert.Equal(3, Assert.Single(rows).Line);
    }
}
