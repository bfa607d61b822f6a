using System.Threading.Channels;

namespace CdsFunctions.App.Hosting;

/// <summary>
/// Lets one caller through at a time. It only saves wasted work within a process: storage is what decides.
/// </summary>
internal sealed class AsyncLock
{
    private readonly Channel<bool> inside = Channel.CreateBounded<bool>(1);

    public bool IsBusy => inside.Reader.Count > 0;

    public async Task<T> RunAsync<T>(Func<Task<T>> work)
    {
        await inside.Writer.WriteAsync(true);
        try
        {
            return await work();
        }
        finally
        {
            inside.Reader.TryRead(out _);
        }
    }

    public Task RunAsync(Func<Task> work) =>
        RunAsync(async () =>
        {
            await work();
            return true;
        });
}
