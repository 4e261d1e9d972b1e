using Charter.Language;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Charter.Import.Yaml;

/// <summary>
/// Reads YAML as Ruby does, within the limits of a policy file. An alias is counted as if it were written out.
/// </summary>
internal sealed class YamlReader(InputText input, ImportReport report)
{
    private readonly Parser _parser = new(new StringReader(input.Text));
    private readonly Dictionary<AnchorName, YamlNode> _anchors = [];
    private long _aliased;

    /// <summary>The first document, or null if there is none, and the comments of the file.</summary>
    public (YamlNode? Root, List<Comment> Comments) Read()
    {
        try
        {
            _parser.Consume<StreamStart>();
            if (!_parser.TryConsume<DocumentStart>(out _))
            {
                return (null, ReadComments(input.Text.Length));
            }

            var root = ReadNode(depth: 1);
            _parser.Consume<DocumentEnd>();
            if (!_parser.Accept<DocumentStart>(out var second))
            {
                return (root, ReadComments(input.Text.Length));
            }

            report.Warn(
                ImportCode.IgnoredByGem,
                input.PlaceOf(Offset(second.Start)),
                "The gem reads only the first document of a YAML file, and so does the import."
            );
            return (root, ReadComments(Offset(second.Start)));
        }
        catch (YamlException error)
        {
            // The library reports a stray tab from the start of what it was reading.
            throw Invalid(
                Offset(error.Message.Contains(" tab ", StringComparison.Ordinal) ? error.End : error.Start),
                error.Message
            );
        }
        catch (Exception error)
            when (error is InvalidOperationException or ArgumentException or FormatException or OverflowException)
        {
            // The library's scanner reports some malformed input with these.
            throw Invalid(_parser.Current is { } last ? Offset(last.End) : 0, "It cannot be read past this point.");
        }
    }

    private static bool IsName(string key) =>
        !string.IsNullOrWhiteSpace(key.TrimStart(':')) && !key.Any(char.IsControl);

    private int Offset(Mark mark) => (int)Math.Min(mark.Index, input.Text.Length);

    private ImportException Invalid(int offset, string reason)
    {
        // YAML stumbles only on the line after it.
        var pasted = input.Text.IndexOf(":\u00A0", StringComparison.Ordinal);
        if (pasted >= 0 && pasted <= offset)
        {
            return input.SyntaxError(pasted + 1, "This is a no-break space, which YAML takes for text. Type a space.");
        }

        return input.SyntaxError(
            offset,
            $"This is not valid YAML. {reason} Indent with spaces, and quote a condition that holds ': '."
        );
    }

    private List<Comment> ReadComments(int end)
    {
        List<Comment> comments = [];
        var scanner = new Scanner(new StringReader(input.Text[..end]), skipComments: false);
        while (scanner.MoveNext() && scanner.Current is not YamlDotNet.Core.Tokens.Error)
        {
            if (scanner.Current is YamlDotNet.Core.Tokens.Comment comment)
            {
                var start = Offset(comment.Start);
                var stop = Offset(comment.End);
                comments.Add(new(start, stop, input.Text[(start + 1)..stop]));
            }
        }

        return comments;
    }

    private YamlNode ReadNode(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            var at = Offset(alias.Start);
            var target = _anchors.GetValueOrDefault(alias.Value)
                ?? throw input.SyntaxError(
                    at,
                    $"No finished value has the anchor '{alias.Value}'. "
                        + "Define it earlier, and outside the value that uses it."
                );
            input.CheckNesting(depth + target.Depth - 1, at);
            _aliased += target.Size;
            return _aliased > Limits.ConditionNodes ? throw input.ExpansionError(at) : target;
        }

        var opening = _parser.Consume<NodeEvent>();
        input.CheckNesting(opening is Scalar ? 0 : depth, Offset(opening.Start));
        YamlNode node = opening switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL", Tag.IsEmpty: true } =>
                new YamlScalar(Offset(opening.Start), Offset(opening.End), null),
            Scalar scalar => new YamlScalar(Offset(scalar.Start), Offset(scalar.End), scalar.Value),
            SequenceStart => ReadList(opening, depth),
            _ => ReadMap(opening, depth),
        };

        // In `show: ! owner` YAML takes the sign for a tag, and the negation would be lost without a word.
        if (
            !opening.Tag.IsEmpty
            && opening.Tag.Value is not ("tag:yaml.org,2002:str" or "tag:yaml.org,2002:map" or "tag:yaml.org,2002:seq")
        )
        {
            throw input.SyntaxError(
                node.Start,
                "To YAML, a '!' here starts a tag. Write 'not', or put the condition in quotes."
            );
        }

        if (!opening.Anchor.IsEmpty)
        {
            _anchors[opening.Anchor] = node;
        }

        return node;
    }

    private YamlList ReadList(NodeEvent opening, int depth)
    {
        List<YamlNode> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        return new(Offset(opening.Start), items is [.., var last] ? last.End : Offset(opening.End), items);
    }

    private YamlMap ReadMap(NodeEvent opening, int depth)
    {
        OrderedDictionary<string, YamlEntry> entries = [];
        HashSet<string> own = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadNode(depth + 1);
            if (key is not YamlScalar { Text: { } text } name || !IsName(text))
            {
                throw input.SyntaxError(key.Start, "A key must be the name of a resource or of a right.");
            }

            var value = ReadNode(depth + 1);
            var merged = value is YamlList list ? list.Items : [value];
            if (text == "<<" && merged.TrueForAll(item => item is YamlMap))
            {
                // Ruby lets a merge replace the keys above it; among several maps, the first wins.
                foreach (var entry in merged.Cast<YamlMap>().Reverse().SelectMany(map => map.Entries))
                {
                    entries[entry.Key.Text!] = entry;
                }

                continue;
            }

            // To the gem, the symbol :show and the string are one name.
            text = text.TrimStart(':');
            if (!own.Add(text))
            {
                report.Warn(
                    ImportCode.DuplicateKey,
                    input.PlaceOf(name.Start),
                    $"The key '{text}' appears twice here. As in Ruby, only the last one counts."
                );
                entries.Remove(text);
            }

            entries[text] = new(name with { Text = text }, value);
        }

        return new(
            Offset(opening.Start),
            entries.Values.Select(entry => entry.Value.End).Append(Offset(opening.End)).Max(),
            [.. entries.Values]
        );
    }
}
