using System.Xml.Linq;
using System.Xml.Schema;

namespace CdsFunctions.Trials.Conformance;

/// <summary>Validates a SPAN file against an XML schema.</summary>
internal static class SpanSchema
{
    public static int Validate(string file, string schema)
    {
        var schemas = new XmlSchemaSet();
        schemas.Add(null, XDocument.Load(schema).CreateReader());
        List<string> faults = [];
        XDocument.Load(file).Validate(schemas, (_, fault) => faults.Add(fault.Message));
        Console.WriteLine(faults is [] ? $"{file} is valid." : string.Join('\n', faults));
        return faults is [] ? 0 : 1;
    }
}
