using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Charter.Explorer.Rendering;

/// <summary>
/// Markup. It can be made only from an interpolated string, in which every hole that is not itself markup is escaped.
/// </summary>
internal sealed class Html
{
    private readonly string _markup;

    private Html(string markup) => _markup = markup;

    public static Html Empty { get; } = new("");

    public static Html Of(Builder markup) => new(markup.ToString());

    /// <summary>A file that is built into this assembly.</summary>
    public static Html Embedded(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);

        // A browser turns line ends into line feeds before it takes the hash that allows a style or script.
        return new(reader.ReadToEnd().ReplaceLineEndings("\n"));
    }

    public override string ToString() => _markup;

    [InterpolatedStringHandler]
    public readonly struct Builder(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _text = new(literalLength + (formattedCount * 16));

        public void AppendLiteral(string markup) => _text.Append(markup);

        public void AppendFormatted(string? text) => _text.Append(WebUtility.HtmlEncode(text));

        public void AppendFormatted(int number) => _text.Append(number.ToString(CultureInfo.InvariantCulture));

        public void AppendFormatted(Html? html) => _text.Append(html?._markup);

        public void AppendFormatted(IEnumerable<Html?> parts)
        {
            foreach (var part in parts)
            {
                AppendFormatted(part);
            }
        }

        public override string ToString() => _text.ToString();
    }
}
