using System.Buffers;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Emulation.Reporting;

/// <summary>How a result is marked, in colour and by a sign.</summary>
internal enum Tone
{
    Plain,
    Good,
    Bad,
    Open,
}

/// <summary>A table's cell. A string converts to a plain one.</summary>
internal sealed record Cell(string Text, Tone Tone = Tone.Plain)
{
    /// <summary>A file that the cell links to, relative to the page and with forward slashes.</summary>
    public string? Link { get; init; }

    public static implicit operator Cell(string text) => new(text);
}

/// <summary>A headline figure. <paramref name="Key"/> names its source, for programs that read the page.</summary>
internal sealed record Tile(string Label, string Value, string Note = "", Tone Tone = Tone.Plain, string? Key = null)
{
    /// <summary>For a count: what it is summed over.</summary>
    public string? Summed { get; init; }
}

/// <summary>
/// Builds one HTML file that needs no network. Every string it is given is text, never markup, and the page's
/// policy lets nothing run or load but its own script and style.
/// </summary>
internal sealed class HtmlPage(string title, string subtitle = "")
{
    private readonly StringBuilder _body = new();
    private readonly List<IFigure> _figures = [];

    public HtmlPage Heading(string text) => Element("h2", text);

    public HtmlPage Paragraph(string text) => Element("p", text);

    /// <summary>The page's conclusion, in a box.</summary>
    public HtmlPage Verdict(Tone tone, string headline, string detail) =>
        Raw($"<section class=\"verdict {ClassOf(tone)}\">").Element("strong", headline).Element("p", detail).Raw("</section>\n");

    public HtmlPage Tiles(IEnumerable<Tile> tiles)
    {
        Raw("<dl class=\"tiles\">");
        foreach (Tile tile in tiles)
        {
            Raw("<div>").Element("dt", tile.Label).Element("dd", tile.Value, $" class=\"value {ClassOf(tile.Tone)}\" data-key=\"{Escape(tile.Key ?? "")}\"");
            Element("dd", tile.Note);
            if (tile.Summed is { } summed)
            {
                Element("dd", summed);
            }

            Raw("</div>");
        }

        return Raw("</dl>\n");
    }

    /// <summary>A table <paramref name="ofNumbers"/> is set closer, and never breaks a cell's line.</summary>
    public HtmlPage Table(IEnumerable<string> headers, IEnumerable<Cell[]> rows, bool ofNumbers = false)
    {
        Raw($"<div class=\"table{(ofNumbers ? " numbers" : "")}\"><table><thead><tr>");
        foreach (string header in headers)
        {
            Element("th", header);
        }

        Raw("</tr></thead><tbody>");
        foreach (Cell[] row in rows)
        {
            Raw("<tr>");
            foreach (Cell cell in row)
            {
                Raw($"<td class=\"{ClassOf(cell.Tone)}\">");
                _ = cell.Link is { } link
                    ? Element("a", cell.Text, $" href=\"./{string.Join('/', link.Split('/').Select(Uri.EscapeDataString))}\"")
                    : Raw(Escape(cell.Text));
                Raw("</td>");
            }

            Raw("</tr>\n");
        }

        return Raw("</tbody></table></div>\n");
    }

    /// <summary>Preformatted text that the reader can unfold.</summary>
    public HtmlPage Listing(string label, string text) => Raw("<details>").Element("summary", label).Element("pre", text).Raw("</details>\n");

    /// <summary>One figure across the page, or several side by side where there is room.</summary>
    public HtmlPage Figures(params IEnumerable<IFigure> figures)
    {
        Raw("<div class=\"figures\">");
        foreach (IFigure figure in figures)
        {
            _figures.Add(figure);
            Raw($"<figure class=\"{figure.Script}\">").Element("h3", figure.Title).Raw("<div class=\"plot\"></div>").Element("figcaption", figure.Caption ?? "").Raw("</figure>\n");
        }

        return Raw("</div>\n");
    }

    public string ToHtml()
    {
        string style = Asset("page.css");
        string script = Asset("page.js") + Asset("axes.js") + string.Concat(_figures.Select(figure => figure.Script).Distinct().Select(name => Asset(name + ".js"))) + "start();\n";
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src '{Hash(script)}'; style-src '{Hash(style)}'; img-src data:; base-uri 'none'; form-action 'none'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Escape(title)}</title>
            <style>{style}</style>
            </head>
            <body>
            <header><h1>{Escape(title)}</h1><p>{Escape(subtitle)}</p></header>
            <main>
            <noscript><p>The charts need JavaScript.</p></noscript>
            {_body}</main>
            <script type="application/json" id="data">{Data()}</script>
            <script>{script}</script>
            </body>
            </html>

            """;
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string ClassOf(Tone tone) => tone switch { Tone.Good => "good", Tone.Bad => "bad", Tone.Open => "open", _ => "plain" };

    private static string Hash(string text) => "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    // A browser hashes a script after it has turned CRLF into LF.
    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name) ?? throw new InvalidOperationException($"{name} is not embedded."));
        return reader.ReadToEnd().Replace("\r", "", StringComparison.Ordinal);
    }

    // The writer's default encoder escapes <, > and &, so no text can end the element that holds the data.
    private string Data()
    {
        var buffer = new ArrayBufferWriter<byte>(1 << 16);
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartArray();
            foreach (IFigure figure in _figures)
            {
                json.WriteStartObject();
                figure.WriteData(json);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private HtmlPage Element(string tag, string text, string attributes = "") => Raw($"<{tag}{attributes}>{Escape(text)}</{tag}>");

    private HtmlPage Raw(string markup)
    {
        _body.Append(markup);
        return this;
    }
}
