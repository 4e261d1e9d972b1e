using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

internal enum LabelForm
{
    ComplexColumns,
    OwnedColumns,
    ComplexJson,
    OwnedJson,
}

/// <summary>One of the many ways to map the depot's classes.</summary>
internal sealed class RandomMapping
{
    /// <summary>The members of a shipment that are stored in one of the <see cref="ColumnForms"/>.</summary>
    public static readonly string[] Columns =
    [
        "Text",
        "OtherText",
        "Amount",
        "OtherAmount",
        "Ratio",
        "Score",
        "Count",
        "At",
        "OtherAt",
        "Instant",
        "Span",
        "Handling",
        "Sku",
    ];

    private readonly Dictionary<string, ColumnForm> _forms = [];
    private readonly bool _roundsFee;

    public RandomMapping(Provider provider, Random random)
    {
        Provider = provider;
        foreach (var name in Columns)
        {
            // A pair of columns often shares its form, and only then can SQL compare some of them.
            var forms = ColumnForms.Of(TypeOf(name)).Where(form => (form.Only ?? provider) == provider).ToList();
            var sharesForm = name.StartsWith("Other", StringComparison.Ordinal) && random.Next(2) == 0;
            _forms[name] = sharesForm ? _forms[name["Other".Length..]] : random.OneOf(forms);
        }

        Label = random.OneOf(Enum.GetValues<LabelForm>());
        HidesDeletedBays = random.Next(3) > 0;
        HidesLiftedLiens = random.Next(2) > 0;
        GuardsReads = random.Next(2) > 0;
        _roundsFee = random.Next(2) > 0;
    }

    public Provider Provider { get; }

    public LabelForm Label { get; }

    public bool HidesDeletedBays { get; }

    public bool HidesLiftedLiens { get; }

    public bool GuardsReads { get; }

    public bool IsLabelJson => Label is LabelForm.ComplexJson or LabelForm.OwnedJson;

    public static Type TypeOf(string column)
    {
        var type = typeof(Shipment).GetProperty(column)!.PropertyType;
        return Nullable.GetUnderlyingType(type) ?? type;
    }

    public bool IsPadded(string column) =>
        Provider == Provider.Postgres && _forms.GetValueOrDefault(column)?.Name == "char(8)";

    public void Build(ModelBuilder model)
    {
        if (Provider == Provider.Postgres)
        {
            model.HasPostgresExtension("citext");
            model.HasCollation(
                ColumnForms.IgnoreCase,
                locale: "und-u-ks-level2",
                provider: "icu",
                deterministic: false
            );
        }

        var shipment = model.Entity<Shipment>().Guarded(GuardsReads);
        shipment.Property<int>(Shipment.Tenant);
        shipment.Property(row => row.Id).ValueGeneratedNever();
        shipment.Property(row => row.Doubled).HasComputedColumnSql("\"Tenant\" * 2", stored: true);
        foreach (var (name, form) in _forms)
        {
            form.Map(shipment.Property(name));
        }

        MapLabel(shipment);
        var bay = model.Entity<Bay>();
        var lien = model.Entity<Lien>().Guarded();
        if (HidesDeletedBays)
        {
            bay.HasQueryFilter(row => !row.Deleted);
        }

        if (HidesLiftedLiens)
        {
            lien.HasQueryFilter(row => !row.Lifted);
        }
    }

    public override string ToString()
    {
        var forms = _forms.Select(form => $"{form.Key}: {form.Value.Name}");
        return $"{Provider}, {string.Join(", ", forms)}, Label: {Label}, filters: {HidesDeletedBays} {HidesLiftedLiens}";
    }

    private void MapLabel(EntityTypeBuilder<Shipment> shipment)
    {
        var scale = _roundsFee ? 2 : 4;
        if (Label is LabelForm.ComplexColumns or LabelForm.ComplexJson)
        {
            var complex = shipment.ComplexProperty(row => row.Label);
            complex.Property(label => label.Handling).HasConversion<string>();
            if (IsLabelJson)
            {
                complex.ToJson();
            }
            else
            {
                complex.Property(label => label.Fee).HasPrecision(10, scale);
            }

            return;
        }

        var owned = shipment.OwnsOne(row => row.Label);
        owned.OwnsOne(label => label.Stamping);
        owned.Property(label => label.Handling).HasConversion<string>();
        if (IsLabelJson)
        {
            owned.ToJson();
        }
        else
        {
            owned.Property(label => label.Fee).HasPrecision(10, scale);
        }
    }
}
