using System.Net;
using System.Net.Sockets;
using CdsFunctions.Cli;
using CdsFunctions.Cli.Remote;

namespace CdsFunctions.Tests.Cli;

public sealed class HelpTests
{
    public static TheoryData<string> Commands => [.. CdsCommand.Under(Program.Declare()).Select(row => row.Path)];

    [Theory]
    [MemberData(nameof(Commands))]
    public async Task Help_ends_with_an_example_that_the_command_takes(string command)
    {
        var help = await CommandResult.OfAsync([.. command.Split(' ')[1..], "--help"]);

        var example = help.Output.Trim().Split('\n')[^1].Trim();
        Assert.Equal(0, help.Exit);
        Assert.StartsWith(command, example, StringComparison.Ordinal);
        Assert.DoesNotContain(Program.Declare().Parse(example.Split(' ')[1..]).Errors, error =>
            !error.Message.StartsWith("File does not exist", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_house_that_is_not_there_has_its_own_exit_code()
    {
        // The socket is bound but does not listen, so connections are refused and no other process can take the port.
        using var port = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        port.Bind(new IPEndPoint(IPAddress.Loopback, 0));

        var ran = await CommandResult.OfAsync("clock", "--url", $"http://{port.LocalEndPoint}");

        Assert.Equal(6, ran.Exit);
        Assert.Contains("Start a house with cds serve", ran.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task So_has_a_house_that_goes_away_in_the_middle_of_an_answer()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var running = CommandResult.OfAsync("clock", "--url", $"http://{listener.LocalEndpoint}");

        using (var caller = await listener.AcceptSocketAsync())
        {
            await caller.ReceiveAsync(new byte[4096]);
            await caller.SendAsync("HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\n{"u8.ToArray());

            // The pause makes the connection reset while the body is being read. If the reset comes earlier, the exit
            // code is the same.
            await Task.Delay(200);
            caller.LingerState = new(enable: true, seconds: 0);
        }

        Assert.Equal(6, (await running).Exit);
    }

    [Theory]
    [InlineData("http://house.invalid", "Your key would travel to house.invalid unencrypted.")]
    [InlineData("7071", "'7071' is not the address of a house.")]
    public async Task A_bad_address_is_refused_before_anything_is_sent(string url, string message) =>
        Assert.StartsWith(
            message,
            (await CommandResult.OfAsync("clock", "--url", url)).Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void Another_partys_text_cannot_drive_the_terminal() =>
        Assert.Equal("a [2J b", Printer.Plain("a\e[2J\u009bb"));
}
