using System.Globalization;
using System.Xml.Linq;

namespace CdsFunctions.Trials.Conformance;

/// <summary>Reads an ISO 20022 message as its recipient would, using only the element names in the standard.</summary>
internal static class IsoReading
{
    /// <summary>Returns the elements at a path.</summary>
    /// <param name="path">Element names separated by slashes. The first element may be at any depth.</param>
    public static IEnumerable<XElement> All(this XElement element, string path) =>
        path.Split('/')
            .Index()
            .Aggregate(
                (IEnumerable<XElement>)[element],
                (found, step) =>
                    step.Index == 0
                        ? found.Descendants(element.Name.Namespace + step.Item)
                        : found.Elements(element.Name.Namespace + step.Item)
            );

    public static string Text(this XElement element, string path) => element.All(path).FirstOrDefault()?.Value ?? "";

    public static decimal Sum(this XElement element, string path) =>
        element.All(path).Sum(found => decimal.Parse(found.Value, CultureInfo.InvariantCulture));

    /// <summary>Returns the amount at a path, which is positive if it is paid to the party.</summary>
    public static decimal Paid(this XElement element, string path) =>
        element.Sum($"{path}/Amt") * (element.Text($"{path}/CdtDbtInd") == "DBIT" ? -1 : 1);

    /// <summary>Returns the quantity at a path, which is positive if the party receives the securities.</summary>
    public static decimal Moved(this XElement element, string path) =>
        element.Sum(path) * (element.Text("SctiesMvmntTp") == "DELI" ? -1 : 1);

    public static string Currency(this XElement element, string path) =>
        element.All(path).First().Attribute("Ccy")!.Value;
}
