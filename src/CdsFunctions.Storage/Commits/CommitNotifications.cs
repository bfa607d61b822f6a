using MemoryPack;

namespace CdsFunctions.Storage.Commits;

/// <summary>What one commit added, for those who must be told.</summary>
/// <param name="InterBookMessages">How many it added for the other book.</param>
/// <param name="Notices">How many it added for members.</param>
[MemoryPackable]
public sealed partial record CommitNotifications(
    JournalKey[] Answers,
    string[] Alerts,
    long InterBookMessages = 0,
    long Notices = 0
)
{
    public static readonly CommitNotifications None = new([], []);
}
