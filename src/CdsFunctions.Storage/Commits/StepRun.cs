using CdsFunctions.Domain.Core.Optimisation;
using MemoryPack;

namespace CdsFunctions.Storage.Commits;

/// <param name="Milliseconds">Real time, which a sandbox clock does not show.</param>
/// <param name="Solutions">What the solver answered, since it might not give the same again.</param>
[MemoryPackable]
public sealed partial record StepRun(
    Moment Due,
    Moment Started,
    Moment Finished,
    long Milliseconds,
    string Summary,
    Page<Solution[]>? Solutions
);
