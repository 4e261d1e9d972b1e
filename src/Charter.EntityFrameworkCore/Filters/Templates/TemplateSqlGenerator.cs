using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;
using Microsoft.EntityFrameworkCore.Storage;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Puts a <see cref="TemplateSqlGenerator"/> in front of each of the provider's own.</summary>
internal sealed class TemplateSqlGeneratorFactory(
    IQuerySqlGeneratorFactory inner,
    QuerySqlGeneratorDependencies dependencies
) : IQuerySqlGeneratorFactory
{
    public QuerySqlGenerator Create() => new TemplateSqlGenerator(inner.Create(), dependencies);
}

/// <summary>Has the provider's generator write the parts of each <see cref="SqlTemplate"/> one after another.</summary>
internal sealed class TemplateSqlGenerator(QuerySqlGenerator inner, QuerySqlGeneratorDependencies dependencies)
    : QuerySqlGenerator(dependencies)
{
    public override IRelationalCommand GetCommand(Expression queryExpression) =>
        inner.GetCommand(new TemplateOpener().Visit(queryExpression));

    private sealed class TemplateOpener : ExpressionVisitor
    {
        protected override Expression VisitExtension(Expression node)
        {
            var visited = base.VisitExtension(node);
            return visited is SqlFunctionExpression { Name: SqlTemplateTranslator.Function } template
                ? new Parts(template)
                : visited;
        }
    }

    /// <summary>
    /// A generator writes a node that it does not know by visiting its children, with nothing between them.
    /// </summary>
    private sealed class Parts(SqlFunctionExpression template) : SqlExpression(template.Type, template.TypeMapping)
    {
        public override Expression Quote() => throw new NotSupportedException("A filter cannot be precompiled.");

        protected override Expression VisitChildren(ExpressionVisitor visitor)
        {
            foreach (var part in template.Arguments!)
            {
                visitor.Visit(part);
            }

            return this;
        }

        protected override void Print(ExpressionPrinter expressionPrinter) => expressionPrinter.Visit(template);
    }
}
