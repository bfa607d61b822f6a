namespace CdsFunctions.Domain.Securities.Positions;

public enum Activity : byte
{
    /// <summary>Netting: of trades into a value-dated position, or of that into the outstanding one.</summary>
    NT = 0,

    /// <summary>A value-dated position reached its date.</summary>
    MV = 1,

    /// <summary>Settlement.</summary>
    ST = 2,

    /// <summary>The washout of a buy-in.</summary>
    BI = 3,

    /// <summary>Allotment into TFT trades.</summary>
    AL = 4,

    /// <summary>An entitlement: conversion into a new security.</summary>
    EN = 5,

    /// <summary>A participant merger.</summary>
    PM = 6,

    /// <summary>The close-out of a defaulter.</summary>
    CO = 7,
}
