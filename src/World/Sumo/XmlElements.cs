using System.Xml;
using Emulation.Core;

namespace Emulation.World;

/// <summary>The start tags of an XML file, one after another. A document type is skipped, so no entity is expanded or fetched.</summary>
internal sealed class XmlElements : IDisposable
{
    public const int MaxDepth = 64;

    private readonly InputText _text;
    private readonly XmlReader _xml;

    public XmlElements(InputText text)
    {
        _text = text;
        text.Skip(text.Head.Length - text.Head.AsSpan().TrimStart().Length);
        try
        {
            _xml = XmlReader.Create(text, new()
            {
                DtdProcessing = DtdProcessing.Ignore,
                XmlResolver = null,
                IgnoreComments = true,
                IgnoreWhitespace = true,
                IgnoreProcessingInstructions = true,
            });
        }
        catch (XmlException e)
        {
            throw Explain(e);
        }
    }

    public string Name => _xml.LocalName;

    public int Depth => _xml.Depth;

    public long Line => ((IXmlLineInfo)_xml).LineNumber + (long)_text.SkippedLines;

    /// <summary>Says how far the content got, should the file turn out to be truncated.</summary>
    public Func<string?>? LastRead { get; init; }

    public string? this[string attribute] => _xml.GetAttribute(attribute);

    public static bool IsXml(InputText text) => text.Head.AsSpan().TrimStart().StartsWith('<');

    public bool Is(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    public bool Next()
    {
        try
        {
            while (_xml.Read())
            {
                _text.EndRecord();
                if (_xml.NodeType == XmlNodeType.Element)
                {
                    return Depth <= MaxDepth ? true : throw _text.Error(Line, $"elements are nested deeper than the limit of {MaxDepth}.");
                }
            }

            return _text.IsCutOffGzip ? throw _text.CutOff(LastRead?.Invoke()) : false;
        }
        catch (XmlException e)
        {
            throw Explain(e);
        }
    }

    public void Dispose() => _xml.Dispose();

    private BadInputException Explain(XmlException e)
    {
        if (_text.IsAtEnd)
        {
            return _text.CutOff(LastRead?.Invoke());
        }

        string cause = e.Message.Replace($" Line {e.LineNumber}, position {e.LinePosition}.", "", StringComparison.Ordinal);
        string hint = _text.Head.Contains("<!ENTITY", StringComparison.Ordinal) ? " Entities are never expanded: write the value out." : "";
        return _text.Error(
            e.LineNumber + _text.SkippedLines,
            $"this is not well-formed XML: {TerminalText.Safe(cause[..Math.Min(cause.Length, 200)])}{hint}");
    }
}
