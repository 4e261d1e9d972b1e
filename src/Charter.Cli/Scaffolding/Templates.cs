using System.Reflection;
using Charter.Language.Binding;

namespace Charter.Cli.Scaffolding;

/// <summary>The text of the files and lines that add Charter to an app.</summary>
internal static class Templates
{
    public const string PolicyFile = "app.charter";

    public const string GuardedEntity = """
        // For each entity that the policy has rules for: check its saves, and filter its queries.
        // modelBuilder.Entity<Post>().Guarded(reads: true);
        """;

    private const string Adoption = """
            // Endpoints without a guard stay open, and are listed at start-up. Remove this once each has one.
            configure: options => options.AllowUndeclaredEndpoints = true);
        """;

    // Without a version, NuGet asks every source for its newest package of that name, whatever the source mapping says.
    public static string AddPackage(string name, string? folder = null)
    {
        var version = typeof(Templates).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;
        var project = folder is null ? "" : $"\"{folder}\" ";
        return $"dotnet add {project}package {name} --version {version.InformationalVersion.Split('+')[0]}";
    }

    public static string Policy(UserSetup? setup) =>
        $$"""
            # Who may do what. Whatever no rule allows is refused.

            edition {{EditionBinder.Latest}}
            {{(setup?.User.Namespace is { } name ? $"using {name}\n" : "")}}user {{setup?.User.Name ?? "ClaimsUser"}}

            privilege manage includes create, read, update, delete
            privilege read includes index, list, show, details
            privilege create includes new
            privilege update includes edit
            privilege delete includes destroy

            # Something to protect that has no class.
            context Home

            # Everybody, signed in or not.
            role anyone {
              allow read on Home
            }

            # Those who are not signed in, or have no role.
            role guest { }

            role member {
              title "Member"
              # allow create on Post
              # allow manage on Post if AuthorId == user.{{setup?.Key.Name ?? "Id"}}
            }

            role admin {
              title "Administrator"
              includes member
              allow everything
            }

            """;

    public static string RoleEntity(SourceClass user) =>
        $$"""
            using System.Collections.Generic;
            using System.ComponentModel.DataAnnotations;
            {{(user.Namespace is { } name ? $"\nnamespace {name};\n" : "")}}
            /// <summary>A role that users can hold. Its name is that of a role in {{PolicyFile}}.</summary>
            {{(user.IsPublic ? "public" : "internal")}} class Role
            {
                public int Id { get; set; }

                [Required, MaxLength(64)]
                public string Name { get; set; } = "";

                public List<{{user.Name}}> Users { get; set; } = [];
            }

            """;

    public static string RoleMembers(RolesPerUser roles) =>
        roles == RolesPerUser.Many
            ? "public List<Role> Roles { get; set; } = [];"
            : "public int? RoleId { get; set; }\npublic Role? Role { get; set; }";

    public static string RoleSeed(UserSetup setup)
    {
        var role = setup.User.Namespace is { } name && name != setup.Database.Namespace ? $"{name}.Role" : "Role";
        return $$"""
            modelBuilder.Entity<{{role}}>().HasIndex(role => role.Name).IsUnique();
            modelBuilder.Entity<{{role}}>().HasData(
                new {{role}} { Id = 1, Name = "member" },
                new {{role}} { Id = 2, Name = "admin" });
            """;
    }

    public static IEnumerable<string> Usings(UserSetup? setup)
    {
        string?[] names = setup is null
            ? ["Charter"]
            :
            [
                "System.Security.Claims",
                "Charter",
                "Microsoft.EntityFrameworkCore",
                setup.User.Namespace,
                setup.Database.Namespace,
            ];
        return names.OfType<string>().Distinct().Select(name => $"using {name};");
    }

    public static string Registration(UserSetup? setup)
    {
        if (setup is null)
        {
            return $"builder.Services.AddCharter(\n    \"{PolicyFile}\",\n{Adoption}";
        }

        var (include, roles) = setup.Roles switch
        {
            RolesPerUser.Many => (
                ".Include(user => user.Roles)",
                "    roles: user => user.Roles.Select(role => role.Name),\n"
            ),
            RolesPerUser.One => (
                ".Include(user => user.Role)",
                "    roles: user => user.Role is null ? [] : [user.Role.Name],\n"
            ),
            _ => ("", ""),
        };
        const string Claim = "principal.FindFirstValue(ClaimTypes.NameIdentifier)";
        var parses = setup.Key.Type is "int" or "long" or "Guid";
        var hasId = parses ? $"{setup.Key.Type}.TryParse({Claim}, out var id)" : $"{Claim} is {{ }} id";
        var id = $"user.{setup.Key.Name}{(parses || setup.Key.Type == "string" ? "" : ".ToString()")}";
        return $"""
            builder.Services.AddCharter<{setup.User.Name}>(
                "{PolicyFile}",
                user: async (principal, services) => {hasId}
                    ? await services.GetRequiredService<{setup.Database.Name}>().Set<{setup.User.Name}>()
                        {include}.SingleOrDefaultAsync(user => {id} == id)
                    : null,
            {roles}{Adoption}
            """;
    }
}
