using System.Collections.Immutable;

namespace CdsFunctions.Domain.Core.House;

[MemoryPackable]
public sealed partial record Marketplace(PartyId Id, string Name);

[MemoryPackable]
public readonly partial record struct SettingKey(string Text) : IComparable<SettingKey>
{
    public int CompareTo(SettingKey other) => string.CompareOrdinal(Text, other.Text);
}

/// <summary>The reference data that both books need. Each keeps its own copy, as of its own place in the log.</summary>
[MemoryPackable]
public sealed partial record SharedReferenceData(
    Calendar Calendar,
    ImmutableSortedDictionary<SettingKey, string> Values,
    ImmutableSortedDictionary<PartyId, Marketplace> Marketplaces
)
{
    public static readonly SharedReferenceData Default = new(
        Calendar.ByRule,
        ImmutableSortedDictionary<SettingKey, string>.Empty,
        ImmutableSortedDictionary<PartyId, Marketplace>.Empty
    );

    public T Get<T>(Setting<T> setting)
        where T : struct => setting.Read(Values.GetValueOrDefault(new(setting.Key), setting.Default))!.Value;

    /// <summary>Exact, and so not yet money.</summary>
    public decimal CadPer(Currency currency) => currency == Currency.USD ? Get(Settings.CadPerUsd) : 1;

    public decimal InCad(Money money) => money.Amount * CadPer(money.Currency);

    public decimal NearestInCad(Money money) => Money.NearestHalfUp(InCad(money), Currency.CAD).Amount;

    public Moment When(TimeSetting setting, DateOnly date) => Moment.At(date, Get(setting));

    /// <summary>
    /// Whether the moment is in the window, which includes its start and excludes its end, on a business day.
    /// </summary>
    public bool IsBetween(Moment moment, TimeSetting start, TimeSetting end) =>
        Calendar.IsBusinessDay(moment.Date) && moment >= When(start, moment.Date) && moment < When(end, moment.Date);

    public Roles RolesOf(PartyId party) => Marketplaces.ContainsKey(party) ? Roles.Marketplace : Roles.None;

    public SharedReferenceData With(SettingValue value) =>
        this with
        {
            Values = Values.SetItem(new(value.Setting.Key), value.Value),
        };
}
