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
    localparam real LOWEST = -8.514887811e-01;
    localparam real HIGHEST = 8.523127202e-01;

    integer step = 0;  // the clock of the conversion that is under way, from 1; 0 while idle
    real held;
    reg [BITS-1:0] result;

    // The extracted weights, in fF, and the input at which they make each code begin, in LSB above LOWEST.
    //   bot_p9: 244.3073
    //   bot_p8: 122.1357
    //   bot_p7: 61.0937
    //   bot_p6: 30.5495
    //   bot_p5: 15.2736
    //   bot_p4: 7.6404
    //   bot_p3: 3.8202
    //   bot_p2: 1.9095
    //   bot_p1: 0.9574
    //   bot_n9: 244.3087
    //   bot_n8: 122.1355
    //   bot_n7: 61.0938
    //   bot_n6: 30.5488
    //   bot_n5: 15.2749
    //   bot_n4: 7.6412
    //   bot_n3: 3.8204
    //   bot_n2: 1.9095
    //   bot_n1: 0.9575
    real edge_at [1:2**BITS-1];
    initial begin
        edge_at[1] = 1.0000; edge_at[2] = 1.9998; edge_at[3] = 3.0010; edge_at[4] = 3.9939;
        edge_at[5] = 4.9909; edge_at[6] = 5.9908; edge_at[7] = 6.9920; edge_at[8] = 7.9836;
        edge_at[9] = 8.9848; edge_at[10] = 9.9848; edge_at[11] = 10.9861; edge_at[12] = 11.9791;
        edge_at[13] = 12.9762; edge_at[14] = 13.9762; edge_at[15] = 14.9776; edge_at[16] = 15.9637;
        edge_at[17] = 16.9699; edge_at[18] = 17.9700; edge_at[19] = 18.9714; edge_at[20] = 19.9646;
        edge_at[21] = 20.9618; edge_at[22] = 21.9620; edge_at[23] = 22.9635; edge_at[24] = 23.9554;
        edge_at[25] = 24.9568; edge_at[26] = 25.9570; edge_at[27] = 26.9586; edge_at[28] = 27.9519;
        edge_at[29] = 28.9493; edge_at[30] = 29.9496; edge_at[31] = 30.9512; edge_at[32] = 31.9221;
        edge_at[33] = 32.9344; edge_at[34] = 33.9348; edge_at[35] = 34.9365; edge_at[36] = 35.9299;
        edge_at[37] = 36.9274; edge_at[38] = 37.9278; edge_at[39] = 38.9296; edge_at[40] = 39.9217;
        edge_at[41] = 40.9234; edge_at[42] = 41.9239; edge_at[43] = 42.9257; edge_at[44] = 43.9192;
        edge_at[45] = 44.9169; edge_at[46] = 45.9174; edge_at[47] = 46.9193; edge_at[48] = 47.9058;
        edge_at[49] = 48.9126; edge_at[50] = 49.9132; edge_at[51] = 50.9151; edge_at[52] = 51.9087;
        edge_at[53] = 52.9065; edge_at[54] = 53.9072; edge_at[55] = 54.9092; edge_at[56] = 55.9015;
        edge_at[57] = 56.9035; edge_at[58] = 57.9042; edge_at[59] = 58.9063; edge_at[60] = 59.9000;
        edge_at[61] = 60.8979; edge_at[62] = 61.8987; edge_at[63] = 62.9008; edge_at[64] = 63.8514;
        edge_at[65] = 64.8902; edge_at[66] = 65.8910; edge_at[67] = 66.8932; edge_at[68] = 67.8871;
        edge_at[69] = 68.8851; edge_at[70] = 69.8860; edge_at[71] = 70.8882; edge_at[72] = 71.8808;
        edge_at[73] = 72.8830; edge_at[74] = 73.8839; edge_at[75] = 74.8862; edge_at[76] = 75.8802;
        edge_at[77] = 76.8783; edge_at[78] = 77.8793; edge_at[79] = 78.8817; edge_at[80] = 79.8686;
        edge_at[81] = 80.8759; edge_at[82] = 81.8770; edge_at[83] = 82.8794; edge_at[84] = 83.8734;
        edge_at[85] = 84.8717; edge_at[86] = 85.8728; edge_at[87] = 86.8753; edge_at[88] = 87.8680;
        edge_at[89] = 88.8705; edge_at[90] = 89.8716; edge_at[91] = 90.8741; edge_at[92] = 91.8683;
        edge_at[93] = 92.8667; edge_at[94] = 93.8679; edge_at[95] = 94.8705; edge_at[96] = 95.8420;
        edge_at[97] = 96.8555; edge_at[98] = 97.8568; edge_at[99] = 98.8594; edge_at[100] = 99.8537;
        edge_at[101] = 100.8522; edge_at[102] = 101.8535; edge_at[103] = 102.8562; edge_at[104] = 103.8491;
        edge_at[105] = 104.8518; edge_at[106] = 105.8532; edge_at[107] = 106.8559; edge_at[108] = 107.8503;
        edge_at[109] = 108.8489; edge_at[110] = 109.8503; edge_at[111] = 110.8530; edge_at[112] = 111.8403;
        edge_at[113] = 112.8481; edge_at[114] = 113.8496; edge_at[115] = 114.8524; edge_at[116] = 115.8469;
        edge_at[117] = 116.8455; edge_at[118] = 117.8471; edge_at[119] = 118.8499; edge_at[120] = 119.8431;
        edge_at[121] = 120.8460; edge_at[122] = 121.8475; edge_at[123] = 122.8505; edge_at[124] = 123.8450;
        edge_at[125] = 124.8438; edge_at[126] = 125.8454; edge_at[127] = 126.8484; edge_at[128] = 127.7424;
        edge_at[129] = 128.8173; edge_at[130] = 129.8189; edge_at[131] = 130.8220; edge_at[132] = 131.8166;
        edge_at[133] = 132.8155; edge_at[134] = 133.8172; edge_at[135] = 134.8203; edge_at[136] = 135.8136;
        edge_at[137] = 136.8167; edge_at[138] = 137.8184; edge_at[139] = 138.8216; edge_at[140] = 139.8163;
        edge_at[141] = 140.8153; edge_at[142] = 141.8171; edge_at[143] = 142.8202; edge_at[144] = 143.8079;
        edge_at[145] = 144.8160; edge_at[146] = 145.8179; edge_at[147] = 146.8211; edge_at[148] = 147.8159;
        edge_at[149] = 148.8150; edge_at[150] = 149.8169; edge_at[151] = 150.8201; edge_at[152] = 151.8137;
        edge_at[153] = 152.8169; edge_at[154] = 153.8188; edge_at[155] = 154.8221; edge_at[156] = 155.8171;
        edge_at[157] = 156.8162; edge_at[158] = 157.8182; edge_at[159] = 158.8215; edge_at[160] = 159.7938;
        edge_at[161] = 160.8081; edge_at[162] = 161.8101; edge_at[163] = 162.8135; edge_at[164] = 163.8085;
        edge_at[165] = 164.8077; edge_at[166] = 165.8098; edge_at[167] = 166.8132; edge_at[168] = 167.8069;
        edge_at[169] = 168.8103; edge_at[170] = 169.8124; edge_at[171] = 170.8159; edge_at[172] = 171.8110;
        edge_at[173] = 172.8103; edge_at[174] = 173.8125; edge_at[175] = 174.8160; edge_at[176] = 175.8039;
        edge_at[177] = 176.8124; edge_at[178] = 177.8146; edge_at[179] = 178.8182; edge_at[180] = 179.8133;
        edge_at[181] = 180.8127; edge_at[182] = 181.8150; edge_at[183] = 182.8186; edge_at[184] = 183.8124;
        edge_at[185] = 184.8160; edge_at[186] = 185.8182; edge_at[187] = 186.8219; edge_at[188] = 187.8171;
        edge_at[189] = 188.8166; edge_at[190] = 189.8189; edge_at[191] = 190.8226; edge_at[192] = 191.7740;
        edge_at[193] = 192.8150; edge_at[194] = 193.8173; edge_at[195] = 194.8210; edge_at[196] = 195.8163;
        edge_at[197] = 196.8159; edge_at[198] = 197.8183; edge_at[199] = 198.8220; edge_at[200] = 199.8160;
        edge_at[201] = 200.8198; edge_at[202] = 201.8222; edge_at[203] = 202.8259; edge_at[204] = 203.8213;
        edge_at[205] = 204.8210; edge_at[206] = 205.8234; edge_at[207] = 206.8272; edge_at[208] = 207.8154;
        edge_at[209] = 208.8243; edge_at[210] = 209.8268; edge_at[211] = 210.8307; edge_at[212] = 211.8261;
        edge_at[213] = 212.8258; edge_at[214] = 213.8284; edge_at[215] = 214.8322; edge_at[216] = 215.8263;
        edge_at[217] = 216.8303; edge_at[218] = 217.8328; edge_at[219] = 218.8367; edge_at[220] = 219.8323;
        edge_at[221] = 220.8321; edge_at[222] = 221.8346; edge_at[223] = 222.8386; edge_at[224] = 223.8111;
        edge_at[225] = 224.8264; edge_at[226] = 225.8290; edge_at[227] = 226.8330; edge_at[228] = 227.8286;
        edge_at[229] = 228.8284; edge_at[230] = 229.8311; edge_at[231] = 230.8351; edge_at[232] = 231.8293;
        edge_at[233] = 232.8334; edge_at[234] = 233.8361; edge_at[235] = 234.8401; edge_at[236] = 235.8358;
        edge_at[237] = 236.8357; edge_at[238] = 237.8384; edge_at[239] = 238.8425; edge_at[240] = 239.8309;
        edge_at[241] = 240.8401; edge_at[242] = 241.8429; edge_at[243] = 242.8470; edge_at[244] = 243.8427;
        edge_at[245] = 244.8427; edge_at[246] = 245.8455; edge_at[247] = 246.8497; edge_at[248] = 247.8440;
        edge_at[249] = 248.8482; edge_at[250] = 249.8510; edge_at[251] = 250.8552; edge_at[252] = 251.8509;
        edge_at[253] = 252.8510; edge_at[254] = 253.8538; edge_at[255] = 254.8581; edge_at[256] = 255.6472;
        edge_at[257] = 256.6949; edge_at[258] = 257.6978; edge_at[259] = 258.7020; edge_at[260] = 259.6979;
        edge_at[261] = 260.6979; edge_at[262] = 261.7008; edge_at[263] = 262.7051; edge_at[264] = 263.6997;
        edge_at[265] = 264.7039; edge_at[266] = 265.7068; edge_at[267] = 266.7111; edge_at[268] = 267.7070;
        edge_at[269] = 268.7071; edge_at[270] = 269.7101; edge_at[271] = 270.7144; edge_at[272] = 271.7034;
        edge_at[273] = 272.7125; edge_at[274] = 273.7155; edge_at[275] = 274.7199; edge_at[276] = 275.7159;
        edge_at[277] = 276.7160; edge_at[278] = 277.7190; edge_at[279] = 278.7234; edge_at[280] = 279.7181;
        edge_at[281] = 280.7224; edge_at[282] = 281.7255; edge_at[283] = 282.7298; edge_at[284] = 283.7259;
        edge_at[285] = 284.7261; edge_at[286] = 285.7292; edge_at[287] = 286.7336; edge_at[288] = 287.7072;
        edge_at[289] = 288.7223; edge_at[290] = 289.7254; edge_at[291] = 290.7299; edge_at[292] = 291.7260;
        edge_at[293] = 292.7262; edge_at[294] = 293.7294; edge_at[295] = 294.7338; edge_at[296] = 295.7286;
        edge_at[297] = 296.7330; edge_at[298] = 297.7362; edge_at[299] = 298.7407; edge_at[300] = 299.7368;
        edge_at[301] = 300.7371; edge_at[302] = 301.7403; edge_at[303] = 302.7448; edge_at[304] = 303.7340;
        edge_at[305] = 304.7433; edge_at[306] = 305.7465; edge_at[307] = 306.7511; edge_at[308] = 307.7473;
        edge_at[309] = 308.7476; edge_at[310] = 309.7508; edge_at[311] = 310.7554; edge_at[312] = 311.7503;
        edge_at[313] = 312.7548; edge_at[314] = 313.7580; edge_at[315] = 314.7626; edge_at[316] = 315.7589;
        edge_at[317] = 316.7593; edge_at[318] = 317.7625; edge_at[319] = 318.7671; edge_at[320] = 319.7201;
        edge_at[321] = 320.7615; edge_at[322] = 321.7647; edge_at[323] = 322.7694; edge_at[324] = 323.7656;
        edge_at[325] = 324.7661; edge_at[326] = 325.7694; edge_at[327] = 326.7741; edge_at[328] = 327.7690;
        edge_at[329] = 328.7736; edge_at[330] = 329.7769; edge_at[331] = 330.7816; edge_at[332] = 331.7779;
        edge_at[333] = 332.7784; edge_at[334] = 333.7818; edge_at[335] = 334.7865; edge_at[336] = 335.7757;
        edge_at[337] = 336.7853; edge_at[338] = 337.7887; edge_at[339] = 338.7934; edge_at[340] = 339.7897;
        edge_at[341] = 340.7903; edge_at[342] = 341.7937; edge_at[343] = 342.7984; edge_at[344] = 343.7934;
        edge_at[345] = 344.7981; edge_at[346] = 345.8015; edge_at[347] = 346.8063; edge_at[348] = 347.8027;
        edge_at[349] = 348.8033; edge_at[350] = 349.8067; edge_at[351] = 350.8114; edge_at[352] = 351.7851;
        edge_at[353] = 352.8008; edge_at[354] = 353.8043; edge_at[355] = 354.8091; edge_at[356] = 355.8055;
        edge_at[357] = 356.8061; edge_at[358] = 357.8096; edge_at[359] = 358.8144; edge_at[360] = 359.8094;
        edge_at[361] = 360.8142; edge_at[362] = 361.8177; edge_at[363] = 362.8225; edge_at[364] = 363.8190;
        edge_at[365] = 364.8196; edge_at[366] = 365.8231; edge_at[367] = 366.8280; edge_at[368] = 367.8173;
        edge_at[369] = 368.8271; edge_at[370] = 369.8306; edge_at[371] = 370.8354; edge_at[372] = 371.8319;
        edge_at[373] = 372.8326; edge_at[374] = 373.8361; edge_at[375] = 374.8410; edge_at[376] = 375.8361;
        edge_at[377] = 376.8410; edge_at[378] = 377.8445; edge_at[379] = 378.8494; edge_at[380] = 379.8459;
        edge_at[381] = 380.8466; edge_at[382] = 381.8502; edge_at[383] = 382.8551; edge_at[384] = 383.7507;
        edge_at[385] = 384.8277; edge_at[386] = 385.8313; edge_at[387] = 386.8362; edge_at[388] = 387.8328;
        edge_at[389] = 388.8335; edge_at[390] = 389.8371; edge_at[391] = 390.8420; edge_at[392] = 391.8372;
        edge_at[393] = 392.8421; edge_at[394] = 393.8457; edge_at[395] = 394.8506; edge_at[396] = 395.8472;
        edge_at[397] = 396.8480; edge_at[398] = 397.8516; edge_at[399] = 398.8565; edge_at[400] = 399.8460;
        edge_at[401] = 400.8559; edge_at[402] = 401.8595; edge_at[403] = 402.8645; edge_at[404] = 403.8611;
        edge_at[405] = 404.8619; edge_at[406] = 405.8655; edge_at[407] = 406.8705; edge_at[408] = 407.8657;
        edge_at[409] = 408.8707; edge_at[410] = 409.8743; edge_at[411] = 410.8793; edge_at[412] = 411.8759;
        edge_at[413] = 412.8767; edge_at[414] = 413.8804; edge_at[415] = 414.8854; edge_at[416] = 415.8592;
        edge_at[417] = 416.8752; edge_at[418] = 417.8789; edge_at[419] = 418.8839; edge_at[420] = 419.8805;
        edge_at[421] = 420.8814; edge_at[422] = 421.8850; edge_at[423] = 422.8901; edge_at[424] = 423.8853;
        edge_at[425] = 424.8903; edge_at[426] = 425.8940; edge_at[427] = 426.8990; edge_at[428] = 427.8957;
        edge_at[429] = 428.8966; edge_at[430] = 429.9002; edge_at[431] = 430.9053; edge_at[432] = 431.8948;
        edge_at[433] = 432.9048; edge_at[434] = 433.9085; edge_at[435] = 434.9135; edge_at[436] = 435.9102;
        edge_at[437] = 436.9111; edge_at[438] = 437.9148; edge_at[439] = 438.9199; edge_at[440] = 439.9151;
        edge_at[441] = 440.9202; edge_at[442] = 441.9239; edge_at[443] = 442.9290; edge_at[444] = 443.9256;
        edge_at[445] = 444.9266; edge_at[446] = 445.9303; edge_at[447] = 446.9354; edge_at[448] = 447.8881;
        edge_at[449] = 448.9306; edge_at[450] = 449.9343; edge_at[451] = 450.9394; edge_at[452] = 451.9360;
        edge_at[453] = 452.9370; edge_at[454] = 453.9407; edge_at[455] = 454.9458; edge_at[456] = 455.9411;
        edge_at[457] = 456.9462; edge_at[458] = 457.9499; edge_at[459] = 458.9550; edge_at[460] = 459.9517;
        edge_at[461] = 460.9527; edge_at[462] = 461.9564; edge_at[463] = 462.9615; edge_at[464] = 463.9509;
        edge_at[465] = 464.9611; edge_at[466] = 465.9649; edge_at[467] = 466.9700; edge_at[468] = 467.9667;
        edge_at[469] = 468.9676; edge_at[470] = 469.9714; edge_at[471] = 470.9765; edge_at[472] = 471.9718;
        edge_at[473] = 472.9769; edge_at[474] = 473.9807; edge_at[475] = 474.9858; edge_at[476] = 475.9825;
        edge_at[477] = 476.9835; edge_at[478] = 477.9872; edge_at[479] = 478.9924; edge_at[480] = 479.9660;
        edge_at[481] = 480.9824; edge_at[482] = 481.9862; edge_at[483] = 482.9913; edge_at[484] = 483.9880;
        edge_at[485] = 484.9890; edge_at[486] = 485.9928; edge_at[487] = 486.9979; edge_at[488] = 487.9932;
        edge_at[489] = 488.9984; edge_at[490] = 490.0021; edge_at[491] = 491.0073; edge_at[492] = 492.0040;
        edge_at[493] = 493.0050; edge_at[494] = 494.0087; edge_at[495] = 495.0139; edge_at[496] = 496.0032;
        edge_at[497] = 497.0135; edge_at[498] = 498.0173; edge_at[499] = 499.0224; edge_at[500] = 500.0191;
        edge_at[501] = 501.0201; edge_at[502] = 502.0239; edge_at[503] = 503.0291; edge_at[504] = 504.0243;
        edge_at[505] = 505.0295; edge_at[506] = 506.0333; edge_at[507] = 507.0384; edge_at[508] = 508.0351;
        edge_at[509] = 509.0361; edge_at[510] = 510.0399; edge_at[511] = 511.0451; edge_at[512] = 511.8472;
        edge_at[513] = 512.9569; edge_at[514] = 513.9607; edge_at[515] = 514.9658; edge_at[516] = 515.9626;
        edge_at[517] = 516.9635; edge_at[518] = 517.9673; edge_at[519] = 518.9725; edge_at[520] = 519.9679;
        edge_at[521] = 520.9729; edge_at[522] = 521.9767; edge_at[523] = 522.9818; edge_at[524] = 523.9786;
        edge_at[525] = 524.9795; edge_at[526] = 525.9833; edge_at[527] = 526.9884; edge_at[528] = 527.9782;
        edge_at[529] = 528.9881; edge_at[530] = 529.9919; edge_at[531] = 530.9970; edge_at[532] = 531.9938;
        edge_at[533] = 532.9947; edge_at[534] = 533.9985; edge_at[535] = 535.0036; edge_at[536] = 535.9991;
        edge_at[537] = 537.0041; edge_at[538] = 538.0079; edge_at[539] = 539.0130; edge_at[540] = 540.0097;
        edge_at[541] = 541.0107; edge_at[542] = 542.0144; edge_at[543] = 543.0196; edge_at[544] = 543.9938;
        edge_at[545] = 545.0096; edge_at[546] = 546.0134; edge_at[547] = 547.0185; edge_at[548] = 548.0152;
        edge_at[549] = 549.0162; edge_at[550] = 550.0199; edge_at[551] = 551.0250; edge_at[552] = 552.0204;
        edge_at[553] = 553.0255; edge_at[554] = 554.0292; edge_at[555] = 555.0343; edge_at[556] = 556.0311;
        edge_at[557] = 557.0320; edge_at[558] = 558.0357; edge_at[559] = 559.0408; edge_at[560] = 560.0305;
        edge_at[561] = 561.0405; edge_at[562] = 562.0442; edge_at[563] = 563.0493; edge_at[564] = 564.0460;
        edge_at[565] = 565.0469; edge_at[566] = 566.0507; edge_at[567] = 567.0558; edge_at[568] = 568.0512;
        edge_at[569] = 569.0562; edge_at[570] = 570.0599; edge_at[571] = 571.0650; edge_at[572] = 572.0617;
        edge_at[573] = 573.0626; edge_at[574] = 574.0663; edge_at[575] = 575.0714; edge_at[576] = 576.0248;
        edge_at[577] = 577.0666; edge_at[578] = 578.0703; edge_at[579] = 579.0754; edge_at[580] = 580.0721;
        edge_at[581] = 581.0730; edge_at[582] = 582.0767; edge_at[583] = 583.0818; edge_at[584] = 584.0771;
        edge_at[585] = 585.0821; edge_at[586] = 586.0858; edge_at[587] = 587.0909; edge_at[588] = 588.0875;
        edge_at[589] = 589.0884; edge_at[590] = 590.0921; edge_at[591] = 591.0971; edge_at[592] = 592.0867;
        edge_at[593] = 593.0967; edge_at[594] = 594.1004; edge_at[595] = 595.1054; edge_at[596] = 596.1020;
        edge_at[597] = 597.1029; edge_at[598] = 598.1066; edge_at[599] = 599.1116; edge_at[600] = 600.1069;
        edge_at[601] = 601.1119; edge_at[602] = 602.1156; edge_at[603] = 603.1206; edge_at[604] = 604.1172;
        edge_at[605] = 605.1180; edge_at[606] = 606.1217; edge_at[607] = 607.1267; edge_at[608] = 608.1005;
        edge_at[609] = 609.1166; edge_at[610] = 610.1202; edge_at[611] = 611.1252; edge_at[612] = 612.1218;
        edge_at[613] = 613.1226; edge_at[614] = 614.1263; edge_at[615] = 615.1313; edge_at[616] = 616.1265;
        edge_at[617] = 617.1315; edge_at[618] = 618.1351; edge_at[619] = 619.1401; edge_at[620] = 620.1366;
        edge_at[621] = 621.1374; edge_at[622] = 622.1410; edge_at[623] = 623.1460; edge_at[624] = 624.1354;
        edge_at[625] = 625.1454; edge_at[626] = 626.1490; edge_at[627] = 627.1539; edge_at[628] = 628.1505;
        edge_at[629] = 629.1513; edge_at[630] = 630.1548; edge_at[631] = 631.1598; edge_at[632] = 632.1549;
        edge_at[633] = 633.1599; edge_at[634] = 634.1634; edge_at[635] = 635.1684; edge_at[636] = 636.1649;
        edge_at[637] = 637.1657; edge_at[638] = 638.1692; edge_at[639] = 639.1741; edge_at[640] = 640.0698;
        edge_at[641] = 641.1468; edge_at[642] = 642.1503; edge_at[643] = 643.1552; edge_at[644] = 644.1517;
        edge_at[645] = 645.1525; edge_at[646] = 646.1560; edge_at[647] = 647.1609; edge_at[648] = 648.1560;
        edge_at[649] = 649.1609; edge_at[650] = 650.1644; edge_at[651] = 651.1692; edge_at[652] = 652.1657;
        edge_at[653] = 653.1664; edge_at[654] = 654.1699; edge_at[655] = 655.1748; edge_at[656] = 656.1641;
        edge_at[657] = 657.1739; edge_at[658] = 658.1774; edge_at[659] = 659.1822; edge_at[660] = 660.1786;
        edge_at[661] = 661.1793; edge_at[662] = 662.1828; edge_at[663] = 663.1876; edge_at[664] = 664.1827;
        edge_at[665] = 665.1875; edge_at[666] = 666.1909; edge_at[667] = 667.1957; edge_at[668] = 668.1921;
        edge_at[669] = 669.1928; edge_at[670] = 670.1962; edge_at[671] = 671.2010; edge_at[672] = 672.1746;
        edge_at[673] = 673.1904; edge_at[674] = 674.1938; edge_at[675] = 675.1986; edge_at[676] = 676.1949;
        edge_at[677] = 677.1955; edge_at[678] = 678.1989; edge_at[679] = 679.2037; edge_at[680] = 680.1986;
        edge_at[681] = 681.2034; edge_at[682] = 682.2068; edge_at[683] = 683.2115; edge_at[684] = 684.2078;
        edge_at[685] = 685.2084; edge_at[686] = 686.2117; edge_at[687] = 687.2165; edge_at[688] = 688.2056;
        edge_at[689] = 689.2153; edge_at[690] = 690.2186; edge_at[691] = 691.2233; edge_at[692] = 692.2196;
        edge_at[693] = 693.2201; edge_at[694] = 694.2235; edge_at[695] = 695.2281; edge_at[696] = 696.2230;
        edge_at[697] = 697.2277; edge_at[698] = 698.2310; edge_at[699] = 699.2356; edge_at[700] = 700.2319;
        edge_at[701] = 701.2324; edge_at[702] = 702.2357; edge_at[703] = 703.2403; edge_at[704] = 704.1926;
        edge_at[705] = 705.2346; edge_at[706] = 706.2378; edge_at[707] = 707.2425; edge_at[708] = 708.2386;
        edge_at[709] = 709.2391; edge_at[710] = 710.2423; edge_at[711] = 711.2469; edge_at[712] = 712.2417;
        edge_at[713] = 713.2463; edge_at[714] = 714.2495; edge_at[715] = 715.2541; edge_at[716] = 716.2502;
        edge_at[717] = 717.2506; edge_at[718] = 718.2538; edge_at[719] = 719.2584; edge_at[720] = 720.2472;
        edge_at[721] = 721.2569; edge_at[722] = 722.2600; edge_at[723] = 723.2645; edge_at[724] = 724.2606;
        edge_at[725] = 725.2610; edge_at[726] = 726.2641; edge_at[727] = 727.2686; edge_at[728] = 728.2633;
        edge_at[729] = 729.2678; edge_at[730] = 730.2709; edge_at[731] = 731.2754; edge_at[732] = 732.2715;
        edge_at[733] = 733.2718; edge_at[734] = 734.2749; edge_at[735] = 735.2793; edge_at[736] = 736.2523;
        edge_at[737] = 737.2680; edge_at[738] = 738.2711; edge_at[739] = 739.2755; edge_at[740] = 740.2715;
        edge_at[741] = 741.2718; edge_at[742] = 742.2748; edge_at[743] = 743.2792; edge_at[744] = 744.2737;
        edge_at[745] = 745.2782; edge_at[746] = 746.2812; edge_at[747] = 747.2856; edge_at[748] = 748.2815;
        edge_at[749] = 749.2817; edge_at[750] = 750.2847; edge_at[751] = 751.2891; edge_at[752] = 752.2777;
        edge_at[753] = 753.2872; edge_at[754] = 754.2901; edge_at[755] = 755.2944; edge_at[756] = 756.2903;
        edge_at[757] = 757.2905; edge_at[758] = 758.2934; edge_at[759] = 759.2977; edge_at[760] = 760.2921;
        edge_at[761] = 761.2965; edge_at[762] = 762.2993; edge_at[763] = 763.3036; edge_at[764] = 764.2994;
        edge_at[765] = 765.2996; edge_at[766] = 766.3024; edge_at[767] = 767.3067; edge_at[768] = 768.0957;
        edge_at[769] = 769.1435; edge_at[770] = 770.1463; edge_at[771] = 771.1505; edge_at[772] = 772.1463;
        edge_at[773] = 773.1463; edge_at[774] = 774.1492; edge_at[775] = 775.1533; edge_at[776] = 776.1478;
        edge_at[777] = 777.1518; edge_at[778] = 778.1546; edge_at[779] = 779.1588; edge_at[780] = 780.1545;
        edge_at[781] = 781.1545; edge_at[782] = 782.1572; edge_at[783] = 783.1613; edge_at[784] = 784.1501;
        edge_at[785] = 785.1589; edge_at[786] = 786.1617; edge_at[787] = 787.1657; edge_at[788] = 788.1614;
        edge_at[789] = 789.1613; edge_at[790] = 790.1640; edge_at[791] = 791.1680; edge_at[792] = 792.1624;
        edge_at[793] = 793.1663; edge_at[794] = 794.1690; edge_at[795] = 795.1730; edge_at[796] = 796.1686;
        edge_at[797] = 797.1684; edge_at[798] = 798.1711; edge_at[799] = 799.1750; edge_at[800] = 800.1482;
        edge_at[801] = 801.1628; edge_at[802] = 802.1654; edge_at[803] = 803.1693; edge_at[804] = 804.1649;
        edge_at[805] = 805.1646; edge_at[806] = 806.1672; edge_at[807] = 807.1711; edge_at[808] = 808.1653;
        edge_at[809] = 809.1691; edge_at[810] = 810.1717; edge_at[811] = 811.1755; edge_at[812] = 812.1710;
        edge_at[813] = 813.1707; edge_at[814] = 814.1732; edge_at[815] = 815.1770; edge_at[816] = 816.1654;
        edge_at[817] = 817.1741; edge_at[818] = 818.1765; edge_at[819] = 819.1803; edge_at[820] = 820.1758;
        edge_at[821] = 821.1754; edge_at[822] = 822.1778; edge_at[823] = 823.1815; edge_at[824] = 824.1756;
        edge_at[825] = 825.1793; edge_at[826] = 826.1817; edge_at[827] = 827.1854; edge_at[828] = 828.1807;
        edge_at[829] = 829.1803; edge_at[830] = 830.1826; edge_at[831] = 831.1863; edge_at[832] = 832.1383;
        edge_at[833] = 833.1787; edge_at[834] = 834.1810; edge_at[835] = 835.1846; edge_at[836] = 836.1799;
        edge_at[837] = 837.1794; edge_at[838] = 838.1816; edge_at[839] = 839.1852; edge_at[840] = 840.1791;
        edge_at[841] = 841.1827; edge_at[842] = 842.1849; edge_at[843] = 843.1885; edge_at[844] = 844.1836;
        edge_at[845] = 845.1830; edge_at[846] = 846.1852; edge_at[847] = 847.1888; edge_at[848] = 848.1768;
        edge_at[849] = 849.1852; edge_at[850] = 850.1874; edge_at[851] = 851.1909; edge_at[852] = 852.1859;
        edge_at[853] = 853.1853; edge_at[854] = 854.1874; edge_at[855] = 855.1908; edge_at[856] = 856.1845;
        edge_at[857] = 857.1879; edge_at[858] = 858.1900; edge_at[859] = 859.1934; edge_at[860] = 860.1884;
        edge_at[861] = 861.1876; edge_at[862] = 862.1896; edge_at[863] = 863.1930; edge_at[864] = 864.1652;
        edge_at[865] = 865.1796; edge_at[866] = 866.1815; edge_at[867] = 867.1849; edge_at[868] = 868.1798;
        edge_at[869] = 869.1789; edge_at[870] = 870.1809; edge_at[871] = 871.1842; edge_at[872] = 872.1777;
        edge_at[873] = 873.1809; edge_at[874] = 874.1828; edge_at[875] = 875.1860; edge_at[876] = 876.1809;
        edge_at[877] = 877.1799; edge_at[878] = 878.1818; edge_at[879] = 879.1850; edge_at[880] = 880.1726;
        edge_at[881] = 881.1808; edge_at[882] = 882.1826; edge_at[883] = 883.1857; edge_at[884] = 884.1805;
        edge_at[885] = 885.1794; edge_at[886] = 886.1812; edge_at[887] = 887.1843; edge_at[888] = 888.1776;
        edge_at[889] = 889.1807; edge_at[890] = 890.1824; edge_at[891] = 891.1854; edge_at[892] = 892.1801;
        edge_at[893] = 893.1790; edge_at[894] = 894.1806; edge_at[895] = 895.1837; edge_at[896] = 896.0775;
        edge_at[897] = 897.1525; edge_at[898] = 898.1541; edge_at[899] = 899.1571; edge_at[900] = 900.1517;
        edge_at[901] = 901.1504; edge_at[902] = 902.1520; edge_at[903] = 903.1549; edge_at[904] = 904.1481;
        edge_at[905] = 905.1509; edge_at[906] = 906.1524; edge_at[907] = 907.1553; edge_at[908] = 908.1498;
        edge_at[909] = 909.1485; edge_at[910] = 910.1499; edge_at[911] = 911.1527; edge_at[912] = 912.1400;
        edge_at[913] = 913.1478; edge_at[914] = 914.1492; edge_at[915] = 915.1520; edge_at[916] = 916.1463;
        edge_at[917] = 917.1449; edge_at[918] = 918.1463; edge_at[919] = 919.1490; edge_at[920] = 920.1419;
        edge_at[921] = 921.1446; edge_at[922] = 922.1459; edge_at[923] = 923.1486; edge_at[924] = 924.1428;
        edge_at[925] = 925.1413; edge_at[926] = 926.1426; edge_at[927] = 927.1452; edge_at[928] = 928.1166;
        edge_at[929] = 929.1302; edge_at[930] = 930.1314; edge_at[931] = 931.1340; edge_at[932] = 932.1282;
        edge_at[933] = 933.1265; edge_at[934] = 934.1277; edge_at[935] = 935.1302; edge_at[936] = 936.1229;
        edge_at[937] = 937.1254; edge_at[938] = 938.1265; edge_at[939] = 939.1290; edge_at[940] = 940.1230;
        edge_at[941] = 941.1213; edge_at[942] = 942.1223; edge_at[943] = 943.1247; edge_at[944] = 944.1115;
        edge_at[945] = 945.1189; edge_at[946] = 946.1199; edge_at[947] = 947.1222; edge_at[948] = 948.1162;
        edge_at[949] = 949.1143; edge_at[950] = 950.1153; edge_at[951] = 951.1176; edge_at[952] = 952.1101;
        edge_at[953] = 953.1123; edge_at[954] = 954.1132; edge_at[955] = 955.1154; edge_at[956] = 956.1092;
        edge_at[957] = 957.1073; edge_at[958] = 958.1081; edge_at[959] = 959.1103; edge_at[960] = 960.0602;
        edge_at[961] = 961.0997; edge_at[962] = 962.1004; edge_at[963] = 963.1026; edge_at[964] = 964.0962;
        edge_at[965] = 965.0942; edge_at[966] = 966.0949; edge_at[967] = 967.0970; edge_at[968] = 968.0892;
        edge_at[969] = 969.0913; edge_at[970] = 970.0919; edge_at[971] = 971.0939; edge_at[972] = 972.0875;
        edge_at[973] = 973.0853; edge_at[974] = 974.0859; edge_at[975] = 975.0878; edge_at[976] = 976.0741;
        edge_at[977] = 977.0811; edge_at[978] = 978.0816; edge_at[979] = 979.0835; edge_at[980] = 980.0769;
        edge_at[981] = 981.0747; edge_at[982] = 982.0751; edge_at[983] = 983.0769; edge_at[984] = 984.0689;
        edge_at[985] = 985.0708; edge_at[986] = 986.0711; edge_at[987] = 987.0729; edge_at[988] = 988.0662;
        edge_at[989] = 989.0638; edge_at[990] = 990.0641; edge_at[991] = 991.0658; edge_at[992] = 992.0361;
        edge_at[993] = 993.0491; edge_at[994] = 994.0493; edge_at[995] = 995.0510; edge_at[996] = 996.0441;
        edge_at[997] = 997.0416; edge_at[998] = 998.0418; edge_at[999] = 999.0434; edge_at[1000] = 1000.0351;
        edge_at[1001] = 1001.0367; edge_at[1002] = 1002.0368; edge_at[1003] = 1003.0383; edge_at[1004] = 1004.0314;
        edge_at[1005] = 1005.0287; edge_at[1006] = 1006.0288; edge_at[1007] = 1007.0303; edge_at[1008] = 1008.0160;
        edge_at[1009] = 1009.0225; edge_at[1010] = 1010.0225; edge_at[1011] = 1011.0239; edge_at[1012] = 1012.0168;
        edge_at[1013] = 1013.0140; edge_at[1014] = 1014.0140; edge_at[1015] = 1015.0153; edge_at[1016] = 1016.0067;
        edge_at[1017] = 1017.0081; edge_at[1018] = 1018.0079; edge_at[1019] = 1019.0092; edge_at[1020] = 1020.0019;
        edge_at[1021] = 1020.9990; edge_at[1022] = 1021.9988; edge_at[1023] = 1023.0000;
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
