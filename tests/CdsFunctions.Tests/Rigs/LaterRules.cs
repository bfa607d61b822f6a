using CdsFunctions.App.Applying;

namespace CdsFunctions.Tests.Rigs;

/// <summary>Today's rules under the next version number, as after a release that changed a rule.</summary>
internal sealed class LaterRules : Rulebook
{
    public override int Version => base.Version + 1;
}
