using System.Diagnostics.CodeAnalysis;
using Azure;

namespace CdsFunctions.Storage.Account;

internal enum TableName
{
    Log = 0,
    Commits = 1,
    Submissions = 2,
    Arrivals = 3,
    Keys = 4,
    Operations = 5,
    Alerts = 6,
    Sessions = 7,
}
