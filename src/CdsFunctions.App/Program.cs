using CdsFunctions.App.Hosting;
using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Extensions.Hosting;

namespace CdsFunctions.App;

/// <summary>The entry point on Azure. On a laptop, <c>cds</c> hosts the same functions and services.</summary>
internal static class Program
{
    private static Task Main(string[] args)
    {
        var builder = FunctionsApplication.CreateBuilder(args);
        builder.ConfigureFunctionsWebApplication();
        builder.Services.AddClearingHouse(HouseOptions.From(builder.Configuration));
        return builder.Build().RunAsync();
    }
}
