using CdsFunctions.App.Hosting;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// The real clock, or a sandbox's, which is kept in storage and moves only when the operator moves it.
/// </summary>
public sealed class HouseClock(OperatingState state, HouseOptions options, TimeProvider time)
{
    public bool IsSandbox { get; private set; }

    public TimeSpan Grace => IsSandbox ? TimeSpan.Zero : options.Grace;

    public async Task<Moment> NowAsync() => await TimeOfAsync(time.GetUtcNow());

    /// <summary>
    /// When something that happened at a real instant counts as having happened. In a sandbox, that is now.
    /// </summary>
    public async Task<Moment> TimeOfAsync(DateTimeOffset instant) =>
        IsSandbox ? await state.SandboxTimeAsync() : Moment.From(instant) + options.ClockShift;

    public async Task OpenAsync()
    {
        IsSandbox = await state.OpenClockAsync(options.SandboxStart);
        if (!IsSandbox && options.SandboxStart is not null)
        {
            throw new UnusableStoreException(
                "This house runs on the real clock, and cannot become a sandbox. Start one on other data."
            );
        }
    }
}
