using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace CdsFunctions.Tests.Rigs;

/// <summary>
/// A loopback proxy between a house and the tests' own Azurite. A test can disconnect the proxy to simulate a storage
/// outage.
/// </summary>
internal sealed partial class TcpProxy : IDisposable
{
    private readonly List<TcpListener> listeners = [];
    private volatile CancellationTokenSource plugged = new();

    public TcpProxy(string connection) =>
        Connection = Port().Replace(connection, port => $"{Relay(int.Parse(port.Value, null))}");

    public string Connection { get; }

    public void PullOut() => plugged.Cancel();

    public void PlugIn() => plugged = new();

    public void Dispose()
    {
        listeners.ForEach(listener => listener.Dispose());
        plugged.Cancel();
        plugged.Dispose();
    }

    [GeneratedRegex(@"(?<=127\.0\.0\.1:)\d+")]
    private static partial Regex Port();

    private int Relay(int port)
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listeners.Add(listener);
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = RelayAsync(await listener.AcceptTcpClientAsync(), port);
            }
        });
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private async Task RelayAsync(TcpClient client, int port)
    {
        using TcpClient near = client,
            far = new() { NoDelay = true };
        near.NoDelay = true;
        var pulled = plugged.Token;
        await far.ConnectAsync(IPAddress.Loopback, port, pulled);
        await Task.WhenAny(
            near.GetStream().CopyToAsync(far.GetStream(), pulled),
            far.GetStream().CopyToAsync(near.GetStream(), pulled)
        );
    }
}
