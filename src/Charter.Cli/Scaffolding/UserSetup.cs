using Charter.Language.Diagnostics;

namespace Charter.Cli.Scaffolding;

/// <summary>How many role entities a user has. With none, the roles are the claims of the principal.</summary>
internal enum RolesPerUser
{
    None,
    One,
    Many,
}

/// <summary>The app's own user class, and the database that it is stored in.</summary>
internal sealed record UserSetup(SourceClass User, SourceClass Database, RolesPerUser Roles)
{
    public static UserSetup Find(WebProject project, string name, RolesPerUser roles)
    {
        var user = project
            .Classes.Where(type => type.Name == name || $"{type.Namespace}.{type.Name}" == name)
            .MaxBy(type => type.KeyType is not null)
            ?? throw new ScaffoldException(
                $"The project has no class '{name}'. "
                    + (
                        Spelling.Nearest(name, project.Classes.Select(type => type.Name)) is { } near
                            ? $"Did you mean '{near}'?"
                            : "Name the class of your users, or leave out --user to work with claims."
                    )
            );
        if (user.KeyType is null && user.Bases.Length == 0)
        {
            throw new ScaffoldException(
                $"'{user.Name}' has no 'Id' to find a signed-in user by. "
                    + "Leave out --user, and write that lookup yourself in AddCharter."
            );
        }

        var database = project.Databases.MaxBy(type => type.Text.Contains($"<{user.Name}", StringComparison.Ordinal))
            ?? throw new ScaffoldException(
                $"The project has no DbContext to load a '{user.Name}' from. "
                    + "Add one, or leave out --user to work with claims."
            );
        if (roles != RolesPerUser.None && database.Bases.Contains("IdentityDbContext", StringComparison.Ordinal))
        {
            throw new ScaffoldException(
                "ASP.NET Core Identity already stores this app's roles, and Charter reads them from the principal. "
                    + "Leave out --roles."
            );
        }

        return roles != RolesPerUser.None && project.Classes.FirstOrDefault(type => type.Name == "Role") is { } role
            ? throw new ScaffoldException(
                $"The project already has a class Role, in {project.Relative(role.File)}. "
                    + "Leave out --roles, and pass 'roles:' to AddCharter."
            )
            : new(user, database, roles);
    }
}
