namespace Charter.Import.Ruby;

/// <summary>The variables of one run of a block. Constants live in the outermost scope.</summary>
internal sealed class Scope(Scope? parent = null)
{
    private readonly Dictionary<string, RubyValue> _variables = [];

    public RubyValue? Find(string name) => _variables.GetValueOrDefault(name) ?? parent?.Find(name);

    public void Declare(string name, RubyValue value) => _variables[name] = value;

    public void Assign(string name, RubyValue value)
    {
        var isConstant = char.IsUpper(name[0]);
        if (parent is not null && !_variables.ContainsKey(name) && (isConstant || parent.Find(name) is not null))
        {
            parent.Assign(name, value);
        }
        else
        {
            Declare(name, value);
        }
    }
}
