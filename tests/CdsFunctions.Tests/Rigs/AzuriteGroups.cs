namespace CdsFunctions.Tests.Rigs;

// The tests that need storage are in four groups, each with its own Azurite. The groups run in parallel. Azurite looks
// through all its blobs on each request, so four small instances are quicker than one large instance.

/// <summary>The test group for the daily cycle, defaults, failures and hosts that share work.</summary>
[CollectionDefinition(nameof(CycleAzurite))]
public sealed class CycleAzurite : ICollectionFixture<Emulator>;

/// <summary>The test group for inbound and outbound messages, storage, telemetry and remote commands.</summary>
[CollectionDefinition(nameof(IntakeAzurite))]
public sealed class IntakeAzurite : ICollectionFixture<Emulator>;

/// <summary>The test group for the HTTP API's routes.</summary>
[CollectionDefinition(nameof(ApiAzurite))]
public sealed class ApiAzurite : ICollectionFixture<Emulator>;

/// <summary>The test group for the web console and backups.</summary>
[CollectionDefinition(nameof(ConsoleAzurite))]
public sealed class ConsoleAzurite : ICollectionFixture<Emulator>;
