namespace Charter.Import.Yaml;

/// <summary>A YAML value. <paramref name="Size"/> counts the values in it, with each alias written out.</summary>
internal abstract record YamlNode(int Start, int End, long Size, int Depth);

/// <summary>A scalar. Its text is null if YAML reads it as nothing.</summary>
internal sealed record YamlScalar(int Start, int End, string? Text)
    : YamlNode(Start, End, 1 + ((Text?.Length ?? 0) / 128), 0);

internal sealed record YamlList(int Start, int End, List<YamlNode> Items)
    : YamlNode(
        Start,
        End,
        1 + Items.Sum(item => item.Size),
        1 + Items.Select(item => item.Depth).DefaultIfEmpty().Max()
    );

internal sealed record YamlEntry(YamlScalar Key, YamlNode Value);

internal sealed record YamlMap(int Start, int End, List<YamlEntry> Entries)
    : YamlNode(
        Start,
        End,
        1 + Entries.Sum(entry => entry.Value.Size),
        1 + Entries.Select(entry => entry.Value.Depth).DefaultIfEmpty().Max()
    );
