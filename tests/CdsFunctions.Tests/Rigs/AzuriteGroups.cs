namespace CdsFunctions.Tests.Rigs;

// The tests that need storage are in four groups, each with an Azurite of its own. The groups run side by side, and
// Azurite looks through all its blobs on each request, so four small ones are quicker than one large one.

[CollectionDefinition(nameof(CycleAzurite))]
public sealed class CycleAzurite : ICollectionFixture<Emulator>;

[CollectionDefinition(nameof(IntakeAzurite))]
public sealed class IntakeAzurite : ICollectionFixture<Emulator>;

[CollectionDefinition(nameof(ApiAzurite))]
public sealed class ApiAzurite : ICollectionFixture<Emulator>;

[CollectionDefinition(nameof(ConsoleAzurite))]
public sealed class ConsoleAzurite : ICollectionFixture<Emulator>;
