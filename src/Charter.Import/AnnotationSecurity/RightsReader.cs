using Charter.Import.Output;
using Charter.Import.Yaml;

namespace Charter.Import.AnnotationSecurity;

/// <summary>Reads a <c>rights.yml</c> into the definitions.</summary>
internal sealed class RightsReader(
    InputText input,
    CommentQueue queue,
    DefinitionTable definitions,
    ImportReport report
)
{
    private const string AppliesTo = "applies_to";

    // The gem deletes `applies_to` as it reads it, so an alias of the same map finds it gone.
    private readonly HashSet<YamlNode> _read = new(ReferenceEqualityComparer.Instance);

    /// <summary>Fills the definitions, and returns the comments that are about the whole file.</summary>
    public static LineComments Read(InputText input, DefinitionTable definitions, ImportReport report)
    {
        var (root, found) = new YamlReader(input, report).Read();
        if (root is not (null or YamlMap or YamlScalar { Text: null }))
        {
            throw input.SyntaxError(
                root.Start,
                "A rights file lists resources, each with its rights, as in 'picture:' and below it '  show: if owner'."
            );
        }

        var queue = new CommentQueue(input, found);
        var opening = queue.TakeOpening(root?.Start ?? 0);
        var reader = new RightsReader(input, queue, definitions, report);
        (root as YamlMap)?.Entries.ForEach(reader.ReadSection);
        definitions.LooseComments.Add(queue.TakeRest(input.Text.Length));
        return opening;
    }

    private void ReadSection(YamlEntry section)
    {
        var resource = new SourceName(section.Key.Text!, input.PlaceOf(section.Key.Start));
        if (section.Value is not (YamlMap or YamlScalar { Text: null }))
        {
            report.Error(
                ImportCode.RefusedByGem,
                resource.Place,
                $"'{resource.Name}' holds no rights.",
                "Indent them below a resource, as in '  show: if owner'."
            );
            return;
        }

        definitions.AddResource(resource);
        var comments = queue.Take(section.Key.Start, section.Key.End);
        List<string> others = [];
        List<Definition> rights = [];
        var isFirstUse = _read.Add(section.Value);
        foreach (var entry in (section.Value as YamlMap)?.Entries ?? [])
        {
            var valueEnd = input.Text.AsSpan(0, entry.Value.End).TrimEnd().Length;
            var own = queue.Take(entry.Key.Start, Math.Max(entry.Key.End, valueEnd));
            if (entry.Key.Text == AppliesTo)
            {
                if (isFirstUse)
                {
                    others.AddRange(ReadTargets(entry));
                }

                comments = comments.Then(own);
            }
            else if (ReadRight(entry, own) is { } right)
            {
                rights.Add(right);
            }
        }

        definitions.Sections.Add(new(resource, others, rights, comments));
        foreach (var target in others.Append(resource.Name))
        {
            rights.ForEach(right => definitions.Add(target, right));
        }
    }

    private List<string> ReadTargets(YamlEntry entry)
    {
        var place = input.PlaceOf(entry.Key.Start);
        var items = entry.Value is YamlList list ? list.Items : [entry.Value];
        if (!items.TrueForAll(item => item is YamlScalar))
        {
            report.Error(
                ImportCode.RefusedByGem,
                place,
                "'applies_to' takes the names of resources.",
                "Write, for example, 'applies_to: picture, comment'."
            );
            return [];
        }

        var names = items
            .SelectMany(item => (((YamlScalar)item).Text ?? "").Split(','))
            .Select(name => name.Trim().TrimStart(':'))
            .Where(name => name.Length > 0)
            .ToList();
        names.ForEach(name => definitions.AddResource(new(name, place)));
        return names;
    }

    private Definition? ReadRight(YamlEntry entry, LineComments comments)
    {
        var (name, place) = (entry.Key.Text!, input.PlaceOf(entry.Key.Start));
        if (entry.Value is not YamlScalar { Text: var text })
        {
            report.Error(
                ImportCode.RefusedByGem,
                place,
                $"The right '{name}' has a list or a map where its condition belongs.",
                "Write one condition, and quote it if it holds ': '."
            );
            return null;
        }

        if (text is null)
        {
            report.Warn(
                ImportCode.Unconditional,
                place,
                $"The right '{name}' has no condition. As in the gem, everybody has it, signed in or not."
            );
        }

        try
        {
            return new(name, Side.Right, place)
            {
                Condition = text is null ? null : ConditionString.Parse(text, input.PlaceOf(entry.Value.Start)),
                Source = $"{name}: {text}".TrimEnd().Split('\n'),
                Comments = comments,
            };
        }
        catch (ImportException error)
        {
            report.Error(error.Code, error.Place, error.Message);
            return null;
        }
    }
}
