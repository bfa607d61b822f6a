using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Securities.Settlement;

namespace CdsFunctions.Formats.Iso20022;

/// <summary>The parts that the messages share. The schemas fix the order of elements, and allow no negative figure.</summary>
internal static class IsoElements
{
    /// <summary>Who issued the codes of parties, since the house knows no BIC or LEI.</summary>
    private const string Issuer = "CDSFUNCTIONS";

    private const int RowsOnPage = 1000;
    private const int LongestId = 35;
    private const int HashDigits = 10;
    private const int RateDigits = 11;

    /// <param name="path">Names with slashes between give elements one inside the other.</param>
    /// <param name="content">A null is left out.</param>
    public static XElement Tag(string path, params object?[] content) =>
        path.Split('/', 2) is [var outer, var inner] ? new(outer, Tag(inner, content)) : new(path, content);

    /// <summary>A statement in pages. One with no rows has no page, unless its schema lets it say so.</summary>
    /// <param name="page">Is given the statement's id, the page's number as an element, and its rows.</param>
    public static IEnumerable<DeferredMessage> Paged<T>(
        IsoMessageContext to,
        string subject,
        IReadOnlyCollection<T> rows,
        Func<string, XElement, T[], XElement> page,
        bool mayBeEmpty = false
    )
    {
        var id = IdOf(to, subject);
        T[][] pages =
            rows.Count == 0 && mayBeEmpty
                ?
                [
                    [],
                ]
                : [.. rows.Chunk(RowsOnPage)];
        foreach (var (index, some) in pages.Index())
        {
            var (number, isLast) = (index + 1, index + 1 == pages.Length);
            yield return new(FormattableString.Invariant($"{id}-{number}"), () =>
                page(id, Tag("Pgntn", Tag("PgNb", number), Tag("LastPgInd", isLast)), some)
            );
        }
    }

    public static string IdOf(IsoMessageContext to, string subject) =>
        FormattableString.Invariant($"{to.Date:yyyyMMdd}-{subject}");

    public static XElement Party(string path, PartyId party) =>
        Tag($"{path}/PrtryId", Tag("Id", party.Text), Tag("Issr", Issuer));

    /// <summary>One of a member's own clients, under the name that the member gave it.</summary>
    public static XElement Client(string path, string name, PartyId member) =>
        Tag($"{path}/PrtryId", Tag("Id", ShortenId(name)), Tag("Issr", member.Text));

    public static XElement Date(string path, DateOnly date) => Tag(path, date.Iso());

    public static XElement Time(string path, Moment moment) => Tag(path, moment.Utc.UtcDateTime);

    /// <summary>Its size, whichever way it goes.</summary>
    public static XElement Amount(string path, Money money) =>
        Tag(path, new XAttribute("Ccy", money.Currency), Cents(money));

    public static string Cents(Money money) => Math.Abs(money.Amount).ToString("F2", CultureInfo.InvariantCulture);

    /// <summary>A credit is paid to the party.</summary>
    public static XElement Payment(string path, Money money) =>
        Tag(path, Amount("Amt", money), Tag("CdtDbtInd", money.Amount < 0 ? "DBIT" : "CRDT"));

    public static XElement Quantity(string path, Security security, long quantity) =>
        Tag($"{path}/{(security.Type == SecurityType.Debt ? "FaceAmt" : "Unit")}", Math.Abs(quantity));

    public static XElement Direction(Obligation obligation) =>
        Tag("SctiesMvmntTp", obligation.Receives ? "RECE" : "DELI");

    public static XElement PaymentType(Obligation obligation) => Tag("Pmt", obligation.Amount.IsZero ? "FREE" : "APMT");

    /// <summary>Debt is priced as a percentage, but one with too many digits for that stays an amount, for 100 face.</summary>
    public static XElement PriceValue(Security security, Price price, Currency currency) =>
        security.Type == SecurityType.Debt && price.ToString().Count(char.IsAsciiDigit) <= RateDigits
            ? Tag("Val/Rate", price.ToString())
            : Tag("Val/Amt", new XAttribute("Ccy", currency), price.ToString());

    /// <summary>Cash, and then securities if there are any.</summary>
    public static IEnumerable<XElement> Collateral(string name, CollateralMix mix)
    {
        yield return Holding(mix.Cash, mix.Cash, "CASH");
        if (!mix.SecuritiesAtMarket.IsZero)
        {
            yield return Holding(mix.Securities, mix.SecuritiesAtMarket, "SECU");
        }

        XElement Holding(Money counted, Money market, string type) =>
            Tag(name, Amount("PstHrcutVal", counted), Amount("MktVal", market), Tag("CollTp", type));
    }

    /// <summary>The ledger on the other side, as the party that delivers or receives.</summary>
    public static string OtherSide(Obligation obligation) => obligation.Receives ? "DlvrgSttlmPties" : "RcvgSttlmPties";

    /// <summary>A user's text, with the few characters that XML cannot hold replaced.</summary>
    public static string XmlSafe(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune)
        );

    /// <summary>An identifier has 35 characters. A longer one keeps its start, and a hash that tells it from others.</summary>
    public static string ShortenId(string text)
    {
        if (text.Length <= LongestId)
        {
            return XmlSafe(text);
        }

        var start = text[..(LongestId - HashDigits - 1)];
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
        return $"{XmlSafe(char.IsHighSurrogate(start[^1]) ? start[..^1] : start)}~{hash[..HashDigits]}";
    }

    /// <summary>The whole of an identifier that <see cref="ShortenId"/> has cut, or else nothing.</summary>
    public static XElement? FullIdIfShortened(string path, string? text) =>
        text?.Length > LongestId ? Tag(path, XmlSafe(text)) : null;
}
