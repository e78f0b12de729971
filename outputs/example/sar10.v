// 10-bit monotonic SAR ADC on sky130, 1 MS/s, 1.8 V
// Behavioural model written by adcsmith: for simulation only (iverilog -g2012). Real ports are in volts.
`timescale 1ns / 1ps

module sar10 (
    inout  wire vdd,
    inout  wire dvdd,
    inout  wire vss,
    input  real vrefp,
    input  real vrefn,
    input  real vinp,
    input  real vinn,
    input  wire clk,
    input  wire rst_n,
    input  wire en,
    output reg valid,
    output reg [9:0] dout
);
    // Gain, offset and nonlinearity are the layout's; there is no noise and no mismatch.
    localparam integer BITS = 10;
    localparam integer CLOCKS = 12;
    localparam integer SAMPLING_CLOCKS = 2;
    // The input at the bottom of code 0 and at the top of the last code, per volt of vrefp - vrefn.
    localparam real LOWEST = -8.957378702e-01;
    localparam real HIGHEST = 8.957265700e-01;

    integer step = 0;  // the clock of the conversion that is under way, from 1; 0 while idle
    real held;
    reg [BITS-1:0] result;

    // The extracted weights, in fF, and the input at which they make each code begin, in LSB above LOWEST.
    //   bot_p9: 371.6577
    //   bot_p8: 185.8373
    //   bot_p7: 92.9285
    //   bot_p6: 46.4495
    //   bot_p5: 23.2467
    //   bot_p4: 11.6277
    //   bot_p3: 5.8154
    //   bot_p2: 2.9058
    //   bot_p1: 1.4550
    //   bot_n9: 371.6583
    //   bot_n8: 185.8371
    //   bot_n7: 92.9337
    //   bot_n6: 46.4503
    //   bot_n5: 23.2468
    //   bot_n4: 11.6248
    //   bot_n3: 5.8154
    //   bot_n2: 2.9052
    //   bot_n1: 1.4544
    real edge_at [1:2**BITS-1];
    initial begin
        edge_at[1] = 1.0000; edge_at[2] = 2.0006; edge_at[3] = 3.0008; edge_at[4] = 3.9993;
        edge_at[5] = 4.9978; edge_at[6] = 5.9985; edge_at[7] = 6.9987; edge_at[8] = 8.0007;
        edge_at[9] = 9.0026; edge_at[10] = 10.0032; edge_at[11] = 11.0035; edge_at[12] = 12.0021;
        edge_at[13] = 13.0007; edge_at[14] = 14.0013; edge_at[15] = 15.0017; edge_at[16] = 16.0013;
        edge_at[17] = 17.0026; edge_at[18] = 18.0033; edge_at[19] = 19.0036; edge_at[20] = 20.0022;
        edge_at[21] = 21.0009; edge_at[22] = 22.0016; edge_at[23] = 23.0020; edge_at[24] = 24.0041;
        edge_at[25] = 25.0061; edge_at[26] = 26.0069; edge_at[27] = 27.0073; edge_at[28] = 28.0059;
        edge_at[29] = 29.0047; edge_at[30] = 30.0054; edge_at[31] = 31.0059; edge_at[32] = 32.0056;
        edge_at[33] = 33.0071; edge_at[34] = 34.0079; edge_at[35] = 35.0084; edge_at[36] = 36.0071;
        edge_at[37] = 37.0059; edge_at[38] = 38.0067; edge_at[39] = 39.0073; edge_at[40] = 40.0093;
        edge_at[41] = 41.0116; edge_at[42] = 42.0124; edge_at[43] = 43.0130; edge_at[44] = 44.0117;
        edge_at[45] = 45.0106; edge_at[46] = 46.0114; edge_at[47] = 47.0120; edge_at[48] = 48.0115;
        edge_at[49] = 49.0134; edge_at[50] = 50.0143; edge_at[51] = 51.0149; edge_at[52] = 52.0136;
        edge_at[53] = 53.0126; edge_at[54] = 54.0135; edge_at[55] = 55.0142; edge_at[56] = 56.0163;
        edge_at[57] = 57.0187; edge_at[58] = 58.0196; edge_at[59] = 59.0203; edge_at[60] = 60.0191;
        edge_at[61] = 61.0181; edge_at[62] = 62.0191; edge_at[63] = 63.0198; edge_at[64] = 63.9824;
        edge_at[65] = 64.9484; edge_at[66] = 65.9493; edge_at[67] = 66.9501; edge_at[68] = 67.9489;
        edge_at[69] = 68.9480; edge_at[70] = 69.9490; edge_at[71] = 70.9497; edge_at[72] = 71.9519;
        edge_at[73] = 72.9545; edge_at[74] = 73.9555; edge_at[75] = 74.9563; edge_at[76] = 75.9552;
        edge_at[77] = 76.9543; edge_at[78] = 77.9554; edge_at[79] = 78.9562; edge_at[80] = 79.9557;
        edge_at[81] = 80.9579; edge_at[82] = 81.9590; edge_at[83] = 82.9598; edge_at[84] = 83.9588;
        edge_at[85] = 84.9580; edge_at[86] = 85.9591; edge_at[87] = 86.9599; edge_at[88] = 87.9621;
        edge_at[89] = 88.9648; edge_at[90] = 89.9660; edge_at[91] = 90.9669; edge_at[92] = 91.9658;
        edge_at[93] = 92.9651; edge_at[94] = 93.9662; edge_at[95] = 94.9671; edge_at[96] = 95.9661;
        edge_at[97] = 96.9692; edge_at[98] = 97.9703; edge_at[99] = 98.9713; edge_at[100] = 99.9702;
        edge_at[101] = 100.9695; edge_at[102] = 101.9707; edge_at[103] = 102.9717; edge_at[104] = 103.9739;
        edge_at[105] = 104.9768; edge_at[106] = 105.9780; edge_at[107] = 106.9790; edge_at[108] = 107.9780;
        edge_at[109] = 108.9774; edge_at[110] = 109.9786; edge_at[111] = 110.9796; edge_at[112] = 111.9790;
        edge_at[113] = 112.9818; edge_at[114] = 113.9830; edge_at[115] = 114.9840; edge_at[116] = 115.9831;
        edge_at[117] = 116.9825; edge_at[118] = 117.9838; edge_at[119] = 118.9848; edge_at[120] = 119.9871;
        edge_at[121] = 120.9901; edge_at[122] = 121.9914; edge_at[123] = 122.9925; edge_at[124] = 123.9916;
        edge_at[125] = 124.9911; edge_at[126] = 125.9924; edge_at[127] = 126.9935; edge_at[128] = 127.9502;
        edge_at[129] = 128.9087; edge_at[130] = 129.9101; edge_at[131] = 130.9111; edge_at[132] = 131.9104;
        edge_at[133] = 132.9098; edge_at[134] = 133.9112; edge_at[135] = 134.9123; edge_at[136] = 135.9151;
        edge_at[137] = 136.9177; edge_at[138] = 137.9191; edge_at[139] = 138.9203; edge_at[140] = 139.9196;
        edge_at[141] = 140.9190; edge_at[142] = 141.9204; edge_at[143] = 142.9215; edge_at[144] = 143.9220;
        edge_at[145] = 144.9240; edge_at[146] = 145.9255; edge_at[147] = 146.9266; edge_at[148] = 147.9260;
        edge_at[149] = 148.9254; edge_at[150] = 149.9269; edge_at[151] = 150.9281; edge_at[152] = 151.9309;
        edge_at[153] = 152.9337; edge_at[154] = 153.9352; edge_at[155] = 154.9364; edge_at[156] = 155.9358;
        edge_at[157] = 156.9353; edge_at[158] = 157.9368; edge_at[159] = 158.9380; edge_at[160] = 159.9384;
        edge_at[161] = 160.9407; edge_at[162] = 161.9422; edge_at[163] = 162.9435; edge_at[164] = 163.9429;
        edge_at[165] = 164.9424; edge_at[166] = 165.9440; edge_at[167] = 166.9452; edge_at[168] = 167.9480;
        edge_at[169] = 168.9510; edge_at[170] = 169.9526; edge_at[171] = 170.9538; edge_at[172] = 171.9533;
        edge_at[173] = 172.9529; edge_at[174] = 173.9544; edge_at[175] = 174.9557; edge_at[176] = 175.9559;
        edge_at[177] = 176.9585; edge_at[178] = 177.9601; edge_at[179] = 178.9614; edge_at[180] = 179.9609;
        edge_at[181] = 180.9605; edge_at[182] = 181.9621; edge_at[183] = 182.9635; edge_at[184] = 183.9663;
        edge_at[185] = 184.9694; edge_at[186] = 185.9710; edge_at[187] = 186.9724; edge_at[188] = 187.9718;
        edge_at[189] = 188.9715; edge_at[190] = 189.9732; edge_at[191] = 190.9745; edge_at[192] = 191.9378;
        edge_at[193] = 192.9044; edge_at[194] = 193.9061; edge_at[195] = 194.9075; edge_at[196] = 195.9070;
        edge_at[197] = 196.9067; edge_at[198] = 197.9084; edge_at[199] = 198.9098; edge_at[200] = 199.9126;
        edge_at[201] = 200.9158; edge_at[202] = 201.9175; edge_at[203] = 202.9189; edge_at[204] = 203.9185;
        edge_at[205] = 204.9182; edge_at[206] = 205.9199; edge_at[207] = 206.9214; edge_at[208] = 207.9215;
        edge_at[209] = 208.9244; edge_at[210] = 209.9261; edge_at[211] = 210.9276; edge_at[212] = 211.9271;
        edge_at[213] = 212.9270; edge_at[214] = 213.9287; edge_at[215] = 214.9302; edge_at[216] = 215.9330;
        edge_at[217] = 216.9363; edge_at[218] = 217.9381; edge_at[219] = 218.9396; edge_at[220] = 219.9391;
        edge_at[221] = 220.9390; edge_at[222] = 221.9407; edge_at[223] = 222.9423; edge_at[224] = 223.9419;
        edge_at[225] = 224.9455; edge_at[226] = 225.9473; edge_at[227] = 226.9488; edge_at[228] = 227.9483;
        edge_at[229] = 228.9483; edge_at[230] = 229.9501; edge_at[231] = 230.9516; edge_at[232] = 231.9544;
        edge_at[233] = 232.9579; edge_at[234] = 233.9597; edge_at[235] = 234.9613; edge_at[236] = 235.9608;
        edge_at[237] = 236.9608; edge_at[238] = 237.9626; edge_at[239] = 238.9642; edge_at[240] = 239.9641;
        edge_at[241] = 240.9675; edge_at[242] = 241.9693; edge_at[243] = 242.9709; edge_at[244] = 243.9704;
        edge_at[245] = 244.9705; edge_at[246] = 245.9723; edge_at[247] = 246.9739; edge_at[248] = 247.9767;
        edge_at[249] = 248.9803; edge_at[250] = 249.9821; edge_at[251] = 250.9838; edge_at[252] = 251.9834;
        edge_at[253] = 252.9834; edge_at[254] = 253.9852; edge_at[255] = 254.9869; edge_at[256] = 255.9254;
        edge_at[257] = 256.8685; edge_at[258] = 257.8704; edge_at[259] = 258.8720; edge_at[260] = 259.8719;
        edge_at[261] = 260.8717; edge_at[262] = 261.8737; edge_at[263] = 262.8753; edge_at[264] = 263.8786;
        edge_at[265] = 264.8818; edge_at[266] = 265.8837; edge_at[267] = 266.8853; edge_at[268] = 267.8852;
        edge_at[269] = 268.8851; edge_at[270] = 269.8870; edge_at[271] = 270.8887; edge_at[272] = 271.8896;
        edge_at[273] = 272.8922; edge_at[274] = 273.8941; edge_at[275] = 274.8958; edge_at[276] = 275.8956;
        edge_at[277] = 276.8956; edge_at[278] = 277.8975; edge_at[279] = 278.8992; edge_at[280] = 279.9025;
        edge_at[281] = 280.9058; edge_at[282] = 281.9078; edge_at[283] = 282.9095; edge_at[284] = 283.9094;
        edge_at[285] = 284.9093; edge_at[286] = 285.9113; edge_at[287] = 286.9130; edge_at[288] = 287.9139;
        edge_at[289] = 288.9167; edge_at[290] = 289.9187; edge_at[291] = 290.9204; edge_at[292] = 291.9202;
        edge_at[293] = 292.9203; edge_at[294] = 293.9223; edge_at[295] = 294.9240; edge_at[296] = 295.9272;
        edge_at[297] = 296.9307; edge_at[298] = 297.9327; edge_at[299] = 298.9344; edge_at[300] = 299.9343;
        edge_at[301] = 300.9344; edge_at[302] = 301.9364; edge_at[303] = 302.9381; edge_at[304] = 303.9388;
        edge_at[305] = 304.9418; edge_at[306] = 305.9438; edge_at[307] = 306.9456; edge_at[308] = 307.9455;
        edge_at[309] = 308.9456; edge_at[310] = 309.9476; edge_at[311] = 310.9494; edge_at[312] = 311.9526;
        edge_at[313] = 312.9561; edge_at[314] = 313.9582; edge_at[315] = 314.9600; edge_at[316] = 315.9599;
        edge_at[317] = 316.9600; edge_at[318] = 317.9620; edge_at[319] = 318.9638; edge_at[320] = 319.9275;
        edge_at[321] = 320.8945; edge_at[322] = 321.8966; edge_at[323] = 322.8984; edge_at[324] = 323.8983;
        edge_at[325] = 324.8984; edge_at[326] = 325.9005; edge_at[327] = 326.9023; edge_at[328] = 327.9056;
        edge_at[329] = 328.9092; edge_at[330] = 329.9112; edge_at[331] = 330.9131; edge_at[332] = 331.9130;
        edge_at[333] = 332.9131; edge_at[334] = 333.9152; edge_at[335] = 334.9171; edge_at[336] = 335.9176;
        edge_at[337] = 336.9209; edge_at[338] = 337.9230; edge_at[339] = 338.9248; edge_at[340] = 339.9247;
        edge_at[341] = 340.9249; edge_at[342] = 341.9270; edge_at[343] = 342.9289; edge_at[344] = 343.9321;
        edge_at[345] = 344.9358; edge_at[346] = 345.9379; edge_at[347] = 346.9398; edge_at[348] = 347.9397;
        edge_at[349] = 348.9399; edge_at[350] = 349.9421; edge_at[351] = 350.9439; edge_at[352] = 351.9439;
        edge_at[353] = 352.9479; edge_at[354] = 353.9500; edge_at[355] = 354.9519; edge_at[356] = 355.9518;
        edge_at[357] = 356.9521; edge_at[358] = 357.9542; edge_at[359] = 358.9561; edge_at[360] = 359.9592;
        edge_at[361] = 360.9631; edge_at[362] = 361.9652; edge_at[363] = 362.9671; edge_at[364] = 363.9670;
        edge_at[365] = 364.9673; edge_at[366] = 365.9695; edge_at[367] = 366.9714; edge_at[368] = 367.9716;
        edge_at[369] = 368.9753; edge_at[370] = 369.9774; edge_at[371] = 370.9794; edge_at[372] = 371.9793;
        edge_at[373] = 372.9796; edge_at[374] = 373.9818; edge_at[375] = 374.9837; edge_at[376] = 375.9868;
        edge_at[377] = 376.9907; edge_at[378] = 377.9929; edge_at[379] = 378.9948; edge_at[380] = 379.9947;
        edge_at[381] = 380.9951; edge_at[382] = 381.9972; edge_at[383] = 382.9992; edge_at[384] = 383.9567;
        edge_at[385] = 384.9160; edge_at[386] = 385.9182; edge_at[387] = 386.9201; edge_at[388] = 387.9203;
        edge_at[389] = 388.9204; edge_at[390] = 389.9226; edge_at[391] = 390.9245; edge_at[392] = 391.9281;
        edge_at[393] = 392.9316; edge_at[394] = 393.9339; edge_at[395] = 394.9358; edge_at[396] = 395.9359;
        edge_at[397] = 396.9361; edge_at[398] = 397.9383; edge_at[399] = 398.9402; edge_at[400] = 399.9414;
        edge_at[401] = 400.9443; edge_at[402] = 401.9465; edge_at[403] = 402.9484; edge_at[404] = 403.9485;
        edge_at[405] = 404.9487; edge_at[406] = 405.9510; edge_at[407] = 406.9529; edge_at[408] = 407.9565;
        edge_at[409] = 408.9600; edge_at[410] = 409.9623; edge_at[411] = 410.9642; edge_at[412] = 411.9644;
        edge_at[413] = 412.9646; edge_at[414] = 413.9668; edge_at[415] = 414.9688; edge_at[416] = 415.9699;
        edge_at[417] = 416.9729; edge_at[418] = 417.9752; edge_at[419] = 418.9771; edge_at[420] = 419.9772;
        edge_at[421] = 420.9775; edge_at[422] = 421.9797; edge_at[423] = 422.9817; edge_at[424] = 423.9852;
        edge_at[425] = 424.9889; edge_at[426] = 425.9911; edge_at[427] = 426.9931; edge_at[428] = 427.9932;
        edge_at[429] = 428.9935; edge_at[430] = 429.9957; edge_at[431] = 430.9977; edge_at[432] = 431.9986;
        edge_at[433] = 433.0018; edge_at[434] = 434.0041; edge_at[435] = 435.0061; edge_at[436] = 436.0061;
        edge_at[437] = 437.0065; edge_at[438] = 438.0087; edge_at[439] = 439.0107; edge_at[440] = 440.0141;
        edge_at[441] = 441.0179; edge_at[442] = 442.0201; edge_at[443] = 443.0221; edge_at[444] = 444.0222;
        edge_at[445] = 445.0226; edge_at[446] = 446.0248; edge_at[447] = 447.0268; edge_at[448] = 447.9906;
        edge_at[449] = 448.9579; edge_at[450] = 449.9601; edge_at[451] = 450.9621; edge_at[452] = 451.9622;
        edge_at[453] = 452.9626; edge_at[454] = 453.9648; edge_at[455] = 454.9668; edge_at[456] = 455.9702;
        edge_at[457] = 456.9740; edge_at[458] = 457.9763; edge_at[459] = 458.9783; edge_at[460] = 459.9784;
        edge_at[461] = 460.9787; edge_at[462] = 461.9810; edge_at[463] = 462.9830; edge_at[464] = 463.9837;
        edge_at[465] = 464.9872; edge_at[466] = 465.9894; edge_at[467] = 466.9915; edge_at[468] = 467.9915;
        edge_at[469] = 468.9919; edge_at[470] = 469.9942; edge_at[471] = 470.9962; edge_at[472] = 471.9996;
        edge_at[473] = 473.0034; edge_at[474] = 474.0057; edge_at[475] = 475.0077; edge_at[476] = 476.0078;
        edge_at[477] = 477.0082; edge_at[478] = 478.0104; edge_at[479] = 479.0125; edge_at[480] = 480.0126;
        edge_at[481] = 481.0167; edge_at[482] = 482.0190; edge_at[483] = 483.0210; edge_at[484] = 484.0210;
        edge_at[485] = 485.0215; edge_at[486] = 486.0237; edge_at[487] = 487.0258; edge_at[488] = 488.0290;
        edge_at[489] = 489.0330; edge_at[490] = 490.0353; edge_at[491] = 491.0373; edge_at[492] = 492.0373;
        edge_at[493] = 493.0378; edge_at[494] = 494.0400; edge_at[495] = 495.0421; edge_at[496] = 496.0424;
        edge_at[497] = 497.0463; edge_at[498] = 498.0485; edge_at[499] = 499.0506; edge_at[500] = 500.0506;
        edge_at[501] = 501.0510; edge_at[502] = 502.0533; edge_at[503] = 503.0554; edge_at[504] = 504.0585;
        edge_at[505] = 505.0626; edge_at[506] = 506.0648; edge_at[507] = 507.0669; edge_at[508] = 508.0669;
        edge_at[509] = 509.0674; edge_at[510] = 510.0696; edge_at[511] = 511.0717; edge_at[512] = 511.9961;
        edge_at[513] = 512.9283; edge_at[514] = 513.9306; edge_at[515] = 514.9326; edge_at[516] = 515.9328;
        edge_at[517] = 516.9331; edge_at[518] = 517.9354; edge_at[519] = 518.9374; edge_at[520] = 519.9411;
        edge_at[521] = 520.9446; edge_at[522] = 521.9470; edge_at[523] = 522.9490; edge_at[524] = 523.9492;
        edge_at[525] = 524.9494; edge_at[526] = 525.9517; edge_at[527] = 526.9537; edge_at[528] = 527.9550;
        edge_at[529] = 528.9579; edge_at[530] = 529.9602; edge_at[531] = 530.9622; edge_at[532] = 531.9624;
        edge_at[533] = 532.9627; edge_at[534] = 533.9650; edge_at[535] = 534.9670; edge_at[536] = 535.9706;
        edge_at[537] = 536.9742; edge_at[538] = 537.9765; edge_at[539] = 538.9785; edge_at[540] = 539.9787;
        edge_at[541] = 540.9790; edge_at[542] = 541.9813; edge_at[543] = 542.9833; edge_at[544] = 543.9845;
        edge_at[545] = 544.9875; edge_at[546] = 545.9898; edge_at[547] = 546.9918; edge_at[548] = 547.9920;
        edge_at[549] = 548.9923; edge_at[550] = 549.9946; edge_at[551] = 550.9966; edge_at[552] = 552.0001;
        edge_at[553] = 553.0038; edge_at[554] = 554.0061; edge_at[555] = 555.0081; edge_at[556] = 556.0082;
        edge_at[557] = 557.0085; edge_at[558] = 558.0108; edge_at[559] = 559.0128; edge_at[560] = 560.0137;
        edge_at[561] = 561.0170; edge_at[562] = 562.0192; edge_at[563] = 563.0213; edge_at[564] = 564.0214;
        edge_at[565] = 565.0217; edge_at[566] = 566.0240; edge_at[567] = 567.0260; edge_at[568] = 568.0294;
        edge_at[569] = 569.0332; edge_at[570] = 570.0354; edge_at[571] = 571.0374; edge_at[572] = 572.0375;
        edge_at[573] = 573.0379; edge_at[574] = 574.0401; edge_at[575] = 575.0421; edge_at[576] = 576.0060;
        edge_at[577] = 576.9732; edge_at[578] = 577.9754; edge_at[579] = 578.9774; edge_at[580] = 579.9775;
        edge_at[581] = 580.9779; edge_at[582] = 581.9801; edge_at[583] = 582.9821; edge_at[584] = 583.9855;
        edge_at[585] = 584.9893; edge_at[586] = 585.9915; edge_at[587] = 586.9935; edge_at[588] = 587.9936;
        edge_at[589] = 588.9939; edge_at[590] = 589.9962; edge_at[591] = 590.9982; edge_at[592] = 591.9989;
        edge_at[593] = 593.0023; edge_at[594] = 594.0045; edge_at[595] = 595.0065; edge_at[596] = 596.0066;
        edge_at[597] = 597.0069; edge_at[598] = 598.0091; edge_at[599] = 599.0111; edge_at[600] = 600.0144;
        edge_at[601] = 601.0183; edge_at[602] = 602.0205; edge_at[603] = 603.0225; edge_at[604] = 604.0225;
        edge_at[605] = 605.0229; edge_at[606] = 606.0251; edge_at[607] = 607.0271; edge_at[608] = 608.0271;
        edge_at[609] = 609.0312; edge_at[610] = 610.0334; edge_at[611] = 611.0354; edge_at[612] = 612.0354;
        edge_at[613] = 613.0358; edge_at[614] = 614.0380; edge_at[615] = 615.0400; edge_at[616] = 616.0431;
        edge_at[617] = 617.0471; edge_at[618] = 618.0493; edge_at[619] = 619.0513; edge_at[620] = 620.0512;
        edge_at[621] = 621.0516; edge_at[622] = 622.0538; edge_at[623] = 623.0557; edge_at[624] = 624.0560;
        edge_at[625] = 625.0598; edge_at[626] = 626.0619; edge_at[627] = 627.0639; edge_at[628] = 628.0639;
        edge_at[629] = 629.0642; edge_at[630] = 630.0664; edge_at[631] = 631.0684; edge_at[632] = 632.0715;
        edge_at[633] = 633.0755; edge_at[634] = 634.0776; edge_at[635] = 635.0796; edge_at[636] = 636.0795;
        edge_at[637] = 637.0799; edge_at[638] = 638.0820; edge_at[639] = 639.0840; edge_at[640] = 640.0415;
        edge_at[641] = 641.0008; edge_at[642] = 642.0030; edge_at[643] = 643.0049; edge_at[644] = 644.0050;
        edge_at[645] = 645.0052; edge_at[646] = 646.0074; edge_at[647] = 647.0093; edge_at[648] = 648.0128;
        edge_at[649] = 649.0163; edge_at[650] = 650.0185; edge_at[651] = 651.0204; edge_at[652] = 652.0205;
        edge_at[653] = 653.0206; edge_at[654] = 654.0228; edge_at[655] = 655.0247; edge_at[656] = 656.0258;
        edge_at[657] = 657.0286; edge_at[658] = 658.0308; edge_at[659] = 659.0327; edge_at[660] = 660.0327;
        edge_at[661] = 661.0329; edge_at[662] = 662.0350; edge_at[663] = 663.0369; edge_at[664] = 664.0404;
        edge_at[665] = 665.0439; edge_at[666] = 666.0461; edge_at[667] = 667.0479; edge_at[668] = 668.0480;
        edge_at[669] = 669.0481; edge_at[670] = 670.0502; edge_at[671] = 671.0521; edge_at[672] = 672.0531;
        edge_at[673] = 673.0561; edge_at[674] = 674.0582; edge_at[675] = 675.0601; edge_at[676] = 676.0600;
        edge_at[677] = 677.0602; edge_at[678] = 678.0623; edge_at[679] = 679.0642; edge_at[680] = 680.0675;
        edge_at[681] = 681.0711; edge_at[682] = 682.0732; edge_at[683] = 683.0751; edge_at[684] = 684.0750;
        edge_at[685] = 685.0752; edge_at[686] = 686.0773; edge_at[687] = 687.0791; edge_at[688] = 688.0798;
        edge_at[689] = 689.0829; edge_at[690] = 690.0850; edge_at[691] = 691.0868; edge_at[692] = 692.0868;
        edge_at[693] = 693.0869; edge_at[694] = 694.0890; edge_at[695] = 695.0908; edge_at[696] = 696.0941;
        edge_at[697] = 697.0977; edge_at[698] = 698.0998; edge_at[699] = 699.1016; edge_at[700] = 700.1015;
        edge_at[701] = 701.1016; edge_at[702] = 702.1037; edge_at[703] = 703.1055; edge_at[704] = 704.0691;
        edge_at[705] = 705.0362; edge_at[706] = 706.0382; edge_at[707] = 707.0400; edge_at[708] = 708.0399;
        edge_at[709] = 709.0400; edge_at[710] = 710.0421; edge_at[711] = 711.0439; edge_at[712] = 712.0470;
        edge_at[713] = 713.0506; edge_at[714] = 714.0527; edge_at[715] = 715.0544; edge_at[716] = 716.0543;
        edge_at[717] = 717.0544; edge_at[718] = 718.0564; edge_at[719] = 719.0582; edge_at[720] = 720.0587;
        edge_at[721] = 721.0619; edge_at[722] = 722.0639; edge_at[723] = 723.0656; edge_at[724] = 724.0655;
        edge_at[725] = 725.0656; edge_at[726] = 726.0676; edge_at[727] = 727.0693; edge_at[728] = 728.0724;
        edge_at[729] = 729.0760; edge_at[730] = 730.0780; edge_at[731] = 731.0797; edge_at[732] = 732.0795;
        edge_at[733] = 733.0796; edge_at[734] = 734.0816; edge_at[735] = 735.0833; edge_at[736] = 736.0831;
        edge_at[737] = 737.0870; edge_at[738] = 738.0889; edge_at[739] = 739.0907; edge_at[740] = 740.0904;
        edge_at[741] = 741.0905; edge_at[742] = 742.0924; edge_at[743] = 743.0942; edge_at[744] = 744.0971;
        edge_at[745] = 745.1008; edge_at[746] = 746.1027; edge_at[747] = 747.1044; edge_at[748] = 748.1041;
        edge_at[749] = 749.1042; edge_at[750] = 750.1061; edge_at[751] = 751.1078; edge_at[752] = 752.1078;
        edge_at[753] = 753.1113; edge_at[754] = 754.1132; edge_at[755] = 755.1149; edge_at[756] = 756.1145;
        edge_at[757] = 757.1147; edge_at[758] = 758.1165; edge_at[759] = 759.1182; edge_at[760] = 760.1210;
        edge_at[761] = 761.1247; edge_at[762] = 762.1266; edge_at[763] = 763.1283; edge_at[764] = 764.1279;
        edge_at[765] = 765.1280; edge_at[766] = 766.1298; edge_at[767] = 767.1315; edge_at[768] = 768.0700;
        edge_at[769] = 769.0131; edge_at[770] = 770.0150; edge_at[771] = 771.0166; edge_at[772] = 772.0164;
        edge_at[773] = 773.0162; edge_at[774] = 774.0181; edge_at[775] = 775.0197; edge_at[776] = 776.0230;
        edge_at[777] = 777.0261; edge_at[778] = 778.0280; edge_at[779] = 779.0295; edge_at[780] = 780.0293;
        edge_at[781] = 781.0291; edge_at[782] = 782.0310; edge_at[783] = 783.0325; edge_at[784] = 784.0333;
        edge_at[785] = 785.0358; edge_at[786] = 786.0377; edge_at[787] = 787.0392; edge_at[788] = 788.0389;
        edge_at[789] = 789.0387; edge_at[790] = 790.0406; edge_at[791] = 791.0421; edge_at[792] = 792.0452;
        edge_at[793] = 793.0484; edge_at[794] = 794.0502; edge_at[795] = 795.0517; edge_at[796] = 796.0514;
        edge_at[797] = 797.0512; edge_at[798] = 798.0530; edge_at[799] = 799.0545; edge_at[800] = 800.0552;
        edge_at[801] = 801.0577; edge_at[802] = 802.0595; edge_at[803] = 803.0610; edge_at[804] = 804.0606;
        edge_at[805] = 805.0604; edge_at[806] = 806.0622; edge_at[807] = 807.0637; edge_at[808] = 808.0666;
        edge_at[809] = 809.0698; edge_at[810] = 810.0716; edge_at[811] = 811.0730; edge_at[812] = 812.0726;
        edge_at[813] = 813.0724; edge_at[814] = 814.0741; edge_at[815] = 815.0756; edge_at[816] = 816.0759;
        edge_at[817] = 817.0786; edge_at[818] = 818.0803; edge_at[819] = 819.0818; edge_at[820] = 820.0813;
        edge_at[821] = 821.0811; edge_at[822] = 822.0827; edge_at[823] = 823.0842; edge_at[824] = 824.0870;
        edge_at[825] = 825.0902; edge_at[826] = 826.0919; edge_at[827] = 827.0933; edge_at[828] = 828.0928;
        edge_at[829] = 829.0925; edge_at[830] = 830.0942; edge_at[831] = 831.0956; edge_at[832] = 832.0588;
        edge_at[833] = 833.0255; edge_at[834] = 834.0271; edge_at[835] = 835.0285; edge_at[836] = 836.0279;
        edge_at[837] = 837.0276; edge_at[838] = 838.0292; edge_at[839] = 839.0306; edge_at[840] = 840.0334;
        edge_at[841] = 841.0365; edge_at[842] = 842.0381; edge_at[843] = 843.0395; edge_at[844] = 844.0389;
        edge_at[845] = 845.0386; edge_at[846] = 846.0401; edge_at[847] = 847.0415; edge_at[848] = 848.0415;
        edge_at[849] = 849.0443; edge_at[850] = 850.0458; edge_at[851] = 851.0471; edge_at[852] = 852.0465;
        edge_at[853] = 853.0462; edge_at[854] = 854.0477; edge_at[855] = 855.0490; edge_at[856] = 856.0516;
        edge_at[857] = 857.0548; edge_at[858] = 858.0563; edge_at[859] = 859.0576; edge_at[860] = 860.0569;
        edge_at[861] = 861.0565; edge_at[862] = 862.0580; edge_at[863] = 863.0593; edge_at[864] = 864.0586;
        edge_at[865] = 865.0620; edge_at[866] = 866.0635; edge_at[867] = 867.0647; edge_at[868] = 868.0640;
        edge_at[869] = 869.0636; edge_at[870] = 870.0650; edge_at[871] = 871.0663; edge_at[872] = 872.0687;
        edge_at[873] = 873.0719; edge_at[874] = 874.0733; edge_at[875] = 875.0746; edge_at[876] = 876.0738;
        edge_at[877] = 877.0734; edge_at[878] = 878.0748; edge_at[879] = 879.0760; edge_at[880] = 880.0755;
        edge_at[881] = 881.0785; edge_at[882] = 882.0798; edge_at[883] = 883.0810; edge_at[884] = 884.0802;
        edge_at[885] = 885.0797; edge_at[886] = 886.0811; edge_at[887] = 887.0823; edge_at[888] = 888.0846;
        edge_at[889] = 889.0877; edge_at[890] = 890.0891; edge_at[891] = 891.0902; edge_at[892] = 892.0893;
        edge_at[893] = 893.0889; edge_at[894] = 894.0902; edge_at[895] = 895.0913; edge_at[896] = 896.0480;
        edge_at[897] = 897.0065; edge_at[898] = 898.0079; edge_at[899] = 899.0089; edge_at[900] = 900.0082;
        edge_at[901] = 901.0075; edge_at[902] = 902.0088; edge_at[903] = 903.0099; edge_at[904] = 904.0126;
        edge_at[905] = 905.0152; edge_at[906] = 906.0165; edge_at[907] = 907.0175; edge_at[908] = 908.0167;
        edge_at[909] = 909.0160; edge_at[910] = 910.0173; edge_at[911] = 911.0182; edge_at[912] = 912.0185;
        edge_at[913] = 913.0204; edge_at[914] = 914.0216; edge_at[915] = 915.0226; edge_at[916] = 916.0218;
        edge_at[917] = 917.0210; edge_at[918] = 918.0222; edge_at[919] = 919.0232; edge_at[920] = 920.0257;
        edge_at[921] = 921.0283; edge_at[922] = 922.0295; edge_at[923] = 923.0305; edge_at[924] = 924.0295;
        edge_at[925] = 925.0287; edge_at[926] = 926.0299; edge_at[927] = 927.0308; edge_at[928] = 928.0309;
        edge_at[929] = 929.0329; edge_at[930] = 930.0341; edge_at[931] = 931.0349; edge_at[932] = 932.0339;
        edge_at[933] = 933.0331; edge_at[934] = 934.0343; edge_at[935] = 935.0352; edge_at[936] = 936.0375;
        edge_at[937] = 937.0401; edge_at[938] = 938.0412; edge_at[939] = 939.0420; edge_at[940] = 940.0410;
        edge_at[941] = 941.0402; edge_at[942] = 942.0412; edge_at[943] = 943.0421; edge_at[944] = 944.0417;
        edge_at[945] = 945.0438; edge_at[946] = 946.0449; edge_at[947] = 947.0457; edge_at[948] = 948.0446;
        edge_at[949] = 949.0437; edge_at[950] = 950.0447; edge_at[951] = 951.0455; edge_at[952] = 952.0477;
        edge_at[953] = 953.0503; edge_at[954] = 954.0513; edge_at[955] = 955.0520; edge_at[956] = 956.0508;
        edge_at[957] = 957.0499; edge_at[958] = 958.0509; edge_at[959] = 959.0516; edge_at[960] = 960.0142;
        edge_at[961] = 960.9802; edge_at[962] = 961.9812; edge_at[963] = 962.9819; edge_at[964] = 963.9807;
        edge_at[965] = 964.9797; edge_at[966] = 965.9806; edge_at[967] = 966.9813; edge_at[968] = 967.9834;
        edge_at[969] = 968.9858; edge_at[970] = 969.9867; edge_at[971] = 970.9874; edge_at[972] = 971.9861;
        edge_at[973] = 972.9851; edge_at[974] = 973.9860; edge_at[975] = 974.9866; edge_at[976] = 975.9859;
        edge_at[977] = 976.9880; edge_at[978] = 977.9888; edge_at[979] = 978.9894; edge_at[980] = 979.9881;
        edge_at[981] = 980.9870; edge_at[982] = 981.9878; edge_at[983] = 982.9884; edge_at[984] = 983.9903;
        edge_at[985] = 984.9927; edge_at[986] = 985.9935; edge_at[987] = 986.9941; edge_at[988] = 987.9927;
        edge_at[989] = 988.9916; edge_at[990] = 989.9923; edge_at[991] = 990.9929; edge_at[992] = 991.9914;
        edge_at[993] = 992.9941; edge_at[994] = 993.9948; edge_at[995] = 994.9953; edge_at[996] = 995.9938;
        edge_at[997] = 996.9927; edge_at[998] = 997.9934; edge_at[999] = 998.9939; edge_at[1000] = 999.9955;
        edge_at[1001] = 1000.9980; edge_at[1002] = 1001.9986; edge_at[1003] = 1002.9991; edge_at[1004] = 1003.9975;
        edge_at[1005] = 1004.9964; edge_at[1006] = 1005.9970; edge_at[1007] = 1006.9974; edge_at[1008] = 1007.9961;
        edge_at[1009] = 1008.9983; edge_at[1010] = 1009.9989; edge_at[1011] = 1010.9993; edge_at[1012] = 1011.9977;
        edge_at[1013] = 1012.9965; edge_at[1014] = 1013.9970; edge_at[1015] = 1014.9974; edge_at[1016] = 1015.9989;
        edge_at[1017] = 1017.0013; edge_at[1018] = 1018.0018; edge_at[1019] = 1019.0022; edge_at[1020] = 1020.0004;
        edge_at[1021] = 1020.9992; edge_at[1022] = 1021.9997; edge_at[1023] = 1023.0000;
    end

    function [BITS-1:0] code(input real volts);
        real level;
        integer found, weight;
        begin
            level = (volts / (vrefp - vrefn) - LOWEST) / (HIGHEST - LOWEST) * 2.0 ** BITS;
            found = 0;
            for (weight = 2 ** (BITS - 1); weight > 0; weight = weight / 2)
                if (level >= edge_at[found + weight]) found = found + weight;
            code = vrefp > vrefn ? found : {BITS{1'bx}};
        end
    endfunction

    always @(posedge clk)
        if (step == SAMPLING_CLOCKS)
            held <= vinp - vinn;

    // As in the circuit, a conversion that has begun outlives en.
    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            step <= 0;
            valid <= 1'b0;
        end else begin
            valid <= step == CLOCKS;
            if (step == CLOCKS) begin
                result = code(held);
                dout <= result;
            end
            if (step == 0 || step == CLOCKS) step <= en ? 1 : 0;
            else step <= step + 1;
        end
endmodule
