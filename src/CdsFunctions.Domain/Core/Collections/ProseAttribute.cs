namespace CdsFunctions.Domain.Core.Collections;

/// <summary>
/// Marks a stored member whose text is written for people, such as the message of a refusal. <c>cds verify</c> does not
/// compare that text, so rewording the text is not a change of rules. The hash of the member's page still protects the
/// text.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ProseAttribute : Attribute;
