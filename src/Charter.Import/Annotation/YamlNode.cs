namespace Charter.Import.Annotation;

/// <summary>A YAML value. <paramref name="Weight"/> counts the values in it, with each alias written out.</summary>
internal abstract record YamlNode(int Start, int End, long Weight, int Depth);

/// <summary>A scalar. Its text is null if YAML reads it as nothing.</summary>
internal sealed record YamlScalar(int Start, int End, string? Text)
    : YamlNode(Start, End, 1 + ((Text?.Length ?? 0) / 128), 0);

internal sealed record YamlList(int Start, int End, List<YamlNode> Items)
    : YamlNode(
        Start,
        End,
        1 + Items.Sum(item => item.Weight),
        1 + Items.Select(item => item.Depth).DefaultIfEmpty().Max()
    );

internal sealed record YamlEntry(YamlScalar Key, YamlNode Value);

internal sealed record YamlMap(int Start, int End, List<YamlEntry> Entries)
    : YamlNode(
        Start,
        End,
        1 + Entries.Sum(entry => entry.Value.Weight),
        1 + Entries.Select(entry => entry.Value.Depth).DefaultIfEmpty().Max()
    );
