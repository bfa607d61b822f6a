using CdsFunctions.App.Applying;

namespace CdsFunctions.Tests.Rigs;

/// <summary>
/// The current rulebook under the next version number, as it would be after a release that changed a rule.
/// </summary>
internal sealed class LaterRules : Rulebook
{
    public override int Version => base.Version + 1;
}
