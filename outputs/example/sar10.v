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
    localparam real LOWEST = -9.037390785e-01;
    localparam real HIGHEST = 9.026706726e-01;

    integer step = 0;  // the clock of the conversion that is under way, from 1; 0 while idle
    real held;
    reg [BITS-1:0] result;

    // The extracted weights, in fF, and the input at which they make each code begin, in LSB above LOWEST.
    //   bot_p9: 244.2987
    //   bot_p8: 122.1243
    //   bot_p7: 61.0893
    //   bot_p6: 30.5511
    //   bot_p5: 15.2732
    //   bot_p4: 7.6393
    //   bot_p3: 3.8202
    //   bot_p2: 1.9095
    //   bot_p1: 0.9573
    //   bot_n9: 244.2994
    //   bot_n8: 122.1240
    //   bot_n7: 61.0897
    //   bot_n6: 30.5505
    //   bot_n5: 15.2743
    //   bot_n4: 7.6400
    //   bot_n3: 3.8203
    //   bot_n2: 1.9096
    //   bot_n1: 0.9572
    real edge_at [1:2**BITS-1];
    initial begin
        edge_at[1] = 1.0000; edge_at[2] = 2.0035; edge_at[3] = 3.0055; edge_at[4] = 4.0034;
        edge_at[5] = 4.9975; edge_at[6] = 6.0016; edge_at[7] = 7.0030; edge_at[8] = 8.0061;
        edge_at[9] = 8.9986; edge_at[10] = 10.0021; edge_at[11] = 11.0042; edge_at[12] = 12.0028;
        edge_at[13] = 12.9962; edge_at[14] = 14.0005; edge_at[15] = 15.0019; edge_at[16] = 16.0119;
        edge_at[17] = 16.9992; edge_at[18] = 18.0028; edge_at[19] = 19.0050; edge_at[20] = 20.0029;
        edge_at[21] = 20.9971; edge_at[22] = 22.0013; edge_at[23] = 23.0029; edge_at[24] = 24.0067;
        edge_at[25] = 24.9986; edge_at[26] = 26.0022; edge_at[27] = 27.0044; edge_at[28] = 28.0031;
        edge_at[29] = 28.9966; edge_at[30] = 30.0010; edge_at[31] = 31.0025; edge_at[32] = 32.0185;
        edge_at[33] = 32.9872; edge_at[34] = 33.9908; edge_at[35] = 34.9931; edge_at[36] = 35.9911;
        edge_at[37] = 36.9854; edge_at[38] = 37.9898; edge_at[39] = 38.9914; edge_at[40] = 39.9946;
        edge_at[41] = 40.9873; edge_at[42] = 41.9910; edge_at[43] = 42.9933; edge_at[44] = 43.9921;
        edge_at[45] = 44.9857; edge_at[46] = 45.9901; edge_at[47] = 46.9918; edge_at[48] = 48.0025;
        edge_at[49] = 48.9894; edge_at[50] = 49.9932; edge_at[51] = 50.9956; edge_at[52] = 51.9937;
        edge_at[53] = 52.9880; edge_at[54] = 53.9925; edge_at[55] = 54.9942; edge_at[56] = 55.9982;
        edge_at[57] = 56.9903; edge_at[58] = 57.9941; edge_at[59] = 58.9965; edge_at[60] = 59.9954;
        edge_at[61] = 60.9891; edge_at[62] = 61.9936; edge_at[63] = 62.9953; edge_at[64] = 64.0364;
        edge_at[65] = 64.9837; edge_at[66] = 65.9876; edge_at[67] = 66.9900; edge_at[68] = 67.9882;
        edge_at[69] = 68.9827; edge_at[70] = 69.9872; edge_at[71] = 70.9890; edge_at[72] = 71.9924;
        edge_at[73] = 72.9853; edge_at[74] = 73.9892; edge_at[75] = 74.9917; edge_at[76] = 75.9906;
        edge_at[77] = 76.9844; edge_at[78] = 77.9890; edge_at[79] = 78.9908; edge_at[80] = 80.0009;
        edge_at[81] = 80.9888; edge_at[82] = 81.9927; edge_at[83] = 82.9952; edge_at[84] = 83.9935;
        edge_at[85] = 84.9881; edge_at[86] = 85.9927; edge_at[87] = 86.9945; edge_at[88] = 87.9987;
        edge_at[89] = 88.9910; edge_at[90] = 89.9949; edge_at[91] = 90.9975; edge_at[92] = 91.9965;
        edge_at[93] = 92.9904; edge_at[94] = 93.9950; edge_at[95] = 94.9970; edge_at[96] = 96.0137;
        edge_at[97] = 96.9823; edge_at[98] = 97.9862; edge_at[99] = 98.9889; edge_at[100] = 99.9872;
        edge_at[101] = 100.9818; edge_at[102] = 101.9865; edge_at[103] = 102.9885; edge_at[104] = 103.9920;
        edge_at[105] = 104.9850; edge_at[106] = 105.9891; edge_at[107] = 106.9917; edge_at[108] = 107.9908;
        edge_at[109] = 108.9848; edge_at[110] = 109.9895; edge_at[111] = 110.9915; edge_at[112] = 112.0023;
        edge_at[113] = 112.9898; edge_at[114] = 113.9938; edge_at[115] = 114.9965; edge_at[116] = 115.9949;
        edge_at[117] = 116.9896; edge_at[118] = 117.9944; edge_at[119] = 118.9964; edge_at[120] = 120.0006;
        edge_at[121] = 120.9931; edge_at[122] = 121.9972; edge_at[123] = 123.0000; edge_at[124] = 123.9991;
        edge_at[125] = 124.9931; edge_at[126] = 125.9979; edge_at[127] = 127.0000; edge_at[128] = 128.0668;
        edge_at[129] = 128.9442; edge_at[130] = 129.9484; edge_at[131] = 130.9511; edge_at[132] = 131.9497;
        edge_at[133] = 132.9444; edge_at[134] = 133.9492; edge_at[135] = 134.9513; edge_at[136] = 135.9550;
        edge_at[137] = 136.9481; edge_at[138] = 137.9523; edge_at[139] = 138.9551; edge_at[140] = 139.9544;
        edge_at[141] = 140.9484; edge_at[142] = 141.9533; edge_at[143] = 142.9554; edge_at[144] = 143.9660;
        edge_at[145] = 144.9540; edge_at[146] = 145.9582; edge_at[147] = 146.9610; edge_at[148] = 147.9596;
        edge_at[149] = 148.9544; edge_at[150] = 149.9593; edge_at[151] = 150.9614; edge_at[152] = 151.9659;
        edge_at[153] = 152.9584; edge_at[154] = 153.9626; edge_at[155] = 154.9655; edge_at[156] = 155.9648;
        edge_at[157] = 156.9589; edge_at[158] = 157.9638; edge_at[159] = 158.9660; edge_at[160] = 159.9826;
        edge_at[161] = 160.9519; edge_at[162] = 161.9561; edge_at[163] = 162.9590; edge_at[164] = 163.9576;
        edge_at[165] = 164.9525; edge_at[166] = 165.9575; edge_at[167] = 166.9597; edge_at[168] = 167.9635;
        edge_at[169] = 168.9568; edge_at[170] = 169.9611; edge_at[171] = 170.9640; edge_at[172] = 171.9633;
        edge_at[173] = 172.9575; edge_at[174] = 173.9625; edge_at[175] = 174.9647; edge_at[176] = 175.9760;
        edge_at[177] = 176.9636; edge_at[178] = 177.9679; edge_at[179] = 178.9708; edge_at[180] = 179.9695;
        edge_at[181] = 180.9644; edge_at[182] = 181.9694; edge_at[183] = 182.9717; edge_at[184] = 183.9762;
        edge_at[185] = 184.9689; edge_at[186] = 185.9733; edge_at[187] = 186.9762; edge_at[188] = 187.9756;
        edge_at[189] = 188.9699; edge_at[190] = 189.9749; edge_at[191] = 190.9772; edge_at[192] = 192.0195;
        edge_at[193] = 192.9667; edge_at[194] = 193.9711; edge_at[195] = 194.9741; edge_at[196] = 195.9728;
        edge_at[197] = 196.9678; edge_at[198] = 197.9729; edge_at[199] = 198.9752; edge_at[200] = 199.9791;
        edge_at[201] = 200.9725; edge_at[202] = 201.9769; edge_at[203] = 202.9800; edge_at[204] = 203.9794;
        edge_at[205] = 204.9737; edge_at[206] = 205.9788; edge_at[207] = 206.9812; edge_at[208] = 207.9918;
        edge_at[209] = 208.9802; edge_at[210] = 209.9846; edge_at[211] = 210.9876; edge_at[212] = 211.9864;
        edge_at[213] = 212.9815; edge_at[214] = 213.9866; edge_at[215] = 214.9890; edge_at[216] = 215.9936;
        edge_at[217] = 216.9864; edge_at[218] = 217.9908; edge_at[219] = 218.9939; edge_at[220] = 219.9934;
        edge_at[221] = 220.9877; edge_at[222] = 221.9929; edge_at[223] = 222.9953; edge_at[224] = 224.0125;
        edge_at[225] = 224.9815; edge_at[226] = 225.9860; edge_at[227] = 226.9891; edge_at[228] = 227.9879;
        edge_at[229] = 228.9830; edge_at[230] = 229.9882; edge_at[231] = 230.9906; edge_at[232] = 231.9945;
        edge_at[233] = 232.9881; edge_at[234] = 233.9926; edge_at[235] = 234.9957; edge_at[236] = 235.9952;
        edge_at[237] = 236.9897; edge_at[238] = 237.9948; edge_at[239] = 238.9973; edge_at[240] = 240.0086;
        edge_at[241] = 240.9965; edge_at[242] = 242.0010; edge_at[243] = 243.0042; edge_at[244] = 244.0030;
        edge_at[245] = 244.9982; edge_at[246] = 246.0033; edge_at[247] = 247.0058; edge_at[248] = 248.0105;
        edge_at[249] = 249.0034; edge_at[250] = 250.0079; edge_at[251] = 251.0111; edge_at[252] = 252.0107;
        edge_at[253] = 253.0051; edge_at[254] = 254.0104; edge_at[255] = 255.0129; edge_at[256] = 256.0756;
        edge_at[257] = 256.8489; edge_at[258] = 257.8535; edge_at[259] = 258.8567; edge_at[260] = 259.8556;
        edge_at[261] = 260.8507; edge_at[262] = 261.8560; edge_at[263] = 262.8585; edge_at[264] = 263.8626;
        edge_at[265] = 264.8562; edge_at[266] = 265.8607; edge_at[267] = 266.8639; edge_at[268] = 267.8636;
        edge_at[269] = 268.8580; edge_at[270] = 269.8633; edge_at[271] = 270.8658; edge_at[272] = 271.8768;
        edge_at[273] = 272.8652; edge_at[274] = 273.8698; edge_at[275] = 274.8730; edge_at[276] = 275.8720;
        edge_at[277] = 276.8672; edge_at[278] = 277.8724; edge_at[279] = 278.8750; edge_at[280] = 279.8798;
        edge_at[281] = 280.8727; edge_at[282] = 281.8773; edge_at[283] = 282.8806; edge_at[284] = 283.8803;
        edge_at[285] = 284.8748; edge_at[286] = 285.8801; edge_at[287] = 286.8826; edge_at[288] = 287.8996;
        edge_at[289] = 288.8692; edge_at[290] = 289.8738; edge_at[291] = 290.8771; edge_at[292] = 291.8761;
        edge_at[293] = 292.8713; edge_at[294] = 293.8766; edge_at[295] = 294.8792; edge_at[296] = 295.8834;
        edge_at[297] = 296.8770; edge_at[298] = 297.8817; edge_at[299] = 298.8849; edge_at[300] = 299.8846;
        edge_at[301] = 300.8792; edge_at[302] = 301.8845; edge_at[303] = 302.8871; edge_at[304] = 303.8987;
        edge_at[305] = 304.8866; edge_at[306] = 305.8913; edge_at[307] = 306.8946; edge_at[308] = 307.8936;
        edge_at[309] = 308.8888; edge_at[310] = 309.8942; edge_at[311] = 310.8968; edge_at[312] = 311.9017;
        edge_at[313] = 312.8947; edge_at[314] = 313.8993; edge_at[315] = 314.9027; edge_at[316] = 315.9024;
        edge_at[317] = 316.8970; edge_at[318] = 317.9023; edge_at[319] = 318.9050; edge_at[320] = 319.9469;
        edge_at[321] = 320.8951; edge_at[322] = 321.8998; edge_at[323] = 322.9031; edge_at[324] = 323.9022;
        edge_at[325] = 324.8975; edge_at[326] = 325.9028; edge_at[327] = 326.9055; edge_at[328] = 327.9097;
        edge_at[329] = 328.9034; edge_at[330] = 329.9081; edge_at[331] = 330.9114; edge_at[332] = 331.9112;
        edge_at[333] = 332.9058; edge_at[334] = 333.9112; edge_at[335] = 334.9139; edge_at[336] = 335.9248;
        edge_at[337] = 336.9135; edge_at[338] = 337.9182; edge_at[339] = 338.9215; edge_at[340] = 339.9206;
        edge_at[341] = 340.9159; edge_at[342] = 341.9213; edge_at[343] = 342.9240; edge_at[344] = 343.9289;
        edge_at[345] = 344.9220; edge_at[346] = 345.9267; edge_at[347] = 346.9301; edge_at[348] = 347.9298;
        edge_at[349] = 348.9245; edge_at[350] = 349.9299; edge_at[351] = 350.9326; edge_at[352] = 351.9501;
        edge_at[353] = 352.9194; edge_at[354] = 353.9241; edge_at[355] = 354.9275; edge_at[356] = 355.9266;
        edge_at[357] = 356.9219; edge_at[358] = 357.9274; edge_at[359] = 358.9301; edge_at[360] = 359.9343;
        edge_at[361] = 360.9281; edge_at[362] = 361.9328; edge_at[363] = 362.9362; edge_at[364] = 363.9360;
        edge_at[365] = 364.9307; edge_at[366] = 365.9361; edge_at[367] = 366.9388; edge_at[368] = 367.9504;
        edge_at[369] = 368.9385; edge_at[370] = 369.9433; edge_at[371] = 370.9467; edge_at[372] = 371.9458;
        edge_at[373] = 372.9412; edge_at[374] = 373.9466; edge_at[375] = 374.9493; edge_at[376] = 375.9542;
        edge_at[377] = 376.9474; edge_at[378] = 377.9522; edge_at[379] = 378.9556; edge_at[380] = 379.9554;
        edge_at[381] = 380.9501; edge_at[382] = 381.9556; edge_at[383] = 382.9583; edge_at[384] = 384.0265;
        edge_at[385] = 384.9038; edge_at[386] = 385.9086; edge_at[387] = 386.9120; edge_at[388] = 387.9111;
        edge_at[389] = 388.9065; edge_at[390] = 389.9120; edge_at[391] = 390.9147; edge_at[392] = 391.9191;
        edge_at[393] = 392.9128; edge_at[394] = 393.9176; edge_at[395] = 394.9210; edge_at[396] = 395.9209;
        edge_at[397] = 396.9156; edge_at[398] = 397.9211; edge_at[399] = 398.9238; edge_at[400] = 399.9350;
        edge_at[401] = 400.9236; edge_at[402] = 401.9284; edge_at[403] = 402.9318; edge_at[404] = 403.9310;
        edge_at[405] = 404.9263; edge_at[406] = 405.9318; edge_at[407] = 406.9346; edge_at[408] = 407.9396;
        edge_at[409] = 408.9327; edge_at[410] = 409.9375; edge_at[411] = 410.9410; edge_at[412] = 411.9408;
        edge_at[413] = 412.9355; edge_at[414] = 413.9410; edge_at[415] = 414.9438; edge_at[416] = 415.9610;
        edge_at[417] = 416.9307; edge_at[418] = 417.9355; edge_at[419] = 418.9390; edge_at[420] = 419.9382;
        edge_at[421] = 420.9336; edge_at[422] = 421.9391; edge_at[423] = 422.9418; edge_at[424] = 423.9462;
        edge_at[425] = 424.9400; edge_at[426] = 425.9448; edge_at[427] = 426.9483; edge_at[428] = 427.9481;
        edge_at[429] = 428.9429; edge_at[430] = 429.9484; edge_at[431] = 430.9512; edge_at[432] = 431.9629;
        edge_at[433] = 432.9510; edge_at[434] = 433.9558; edge_at[435] = 434.9593; edge_at[436] = 435.9584;
        edge_at[437] = 436.9539; edge_at[438] = 437.9594; edge_at[439] = 438.9622; edge_at[440] = 439.9672;
        edge_at[441] = 440.9604; edge_at[442] = 441.9652; edge_at[443] = 442.9687; edge_at[444] = 443.9685;
        edge_at[445] = 444.9633; edge_at[446] = 445.9688; edge_at[447] = 446.9716; edge_at[448] = 448.0143;
        edge_at[449] = 448.9620; edge_at[450] = 449.9668; edge_at[451] = 450.9703; edge_at[452] = 451.9695;
        edge_at[453] = 452.9649; edge_at[454] = 453.9705; edge_at[455] = 454.9732; edge_at[456] = 455.9776;
        edge_at[457] = 456.9715; edge_at[458] = 457.9763; edge_at[459] = 458.9798; edge_at[460] = 459.9796;
        edge_at[461] = 460.9744; edge_at[462] = 461.9799; edge_at[463] = 462.9827; edge_at[464] = 463.9938;
        edge_at[465] = 464.9826; edge_at[466] = 465.9874; edge_at[467] = 466.9909; edge_at[468] = 467.9901;
        edge_at[469] = 468.9855; edge_at[470] = 469.9911; edge_at[471] = 470.9939; edge_at[472] = 471.9989;
        edge_at[473] = 472.9921; edge_at[474] = 473.9969; edge_at[475] = 475.0004; edge_at[476] = 476.0003;
        edge_at[477] = 476.9951; edge_at[478] = 478.0006; edge_at[479] = 479.0034; edge_at[480] = 480.0210;
        edge_at[481] = 480.9904; edge_at[482] = 481.9952; edge_at[483] = 482.9987; edge_at[484] = 483.9979;
        edge_at[485] = 484.9934; edge_at[486] = 485.9989; edge_at[487] = 487.0017; edge_at[488] = 488.0060;
        edge_at[489] = 488.9999; edge_at[490] = 490.0048; edge_at[491] = 491.0083; edge_at[492] = 492.0081;
        edge_at[493] = 493.0029; edge_at[494] = 494.0085; edge_at[495] = 495.0113; edge_at[496] = 496.0229;
        edge_at[497] = 497.0112; edge_at[498] = 498.0160; edge_at[499] = 499.0195; edge_at[500] = 500.0187;
        edge_at[501] = 501.0141; edge_at[502] = 502.0197; edge_at[503] = 503.0225; edge_at[504] = 504.0274;
        edge_at[505] = 505.0207; edge_at[506] = 506.0256; edge_at[507] = 507.0291; edge_at[508] = 508.0289;
        edge_at[509] = 509.0237; edge_at[510] = 510.0292; edge_at[511] = 511.0321; edge_at[512] = 512.1862;
        edge_at[513] = 512.9671; edge_at[514] = 513.9720; edge_at[515] = 514.9754; edge_at[516] = 515.9747;
        edge_at[517] = 516.9701; edge_at[518] = 517.9756; edge_at[519] = 518.9784; edge_at[520] = 519.9829;
        edge_at[521] = 520.9767; edge_at[522] = 521.9815; edge_at[523] = 522.9850; edge_at[524] = 523.9849;
        edge_at[525] = 524.9797; edge_at[526] = 525.9852; edge_at[527] = 526.9880; edge_at[528] = 527.9992;
        edge_at[529] = 528.9879; edge_at[530] = 529.9927; edge_at[531] = 530.9962; edge_at[532] = 531.9954;
        edge_at[533] = 532.9909; edge_at[534] = 533.9964; edge_at[535] = 534.9992; edge_at[536] = 536.0043;
        edge_at[537] = 536.9974; edge_at[538] = 538.0023; edge_at[539] = 539.0058; edge_at[540] = 540.0057;
        edge_at[541] = 541.0004; edge_at[542] = 542.0060; edge_at[543] = 543.0088; edge_at[544] = 544.0259;
        edge_at[545] = 544.9958; edge_at[546] = 546.0006; edge_at[547] = 547.0041; edge_at[548] = 548.0033;
        edge_at[549] = 548.9988; edge_at[550] = 550.0043; edge_at[551] = 551.0071; edge_at[552] = 552.0114;
        edge_at[553] = 553.0053; edge_at[554] = 554.0101; edge_at[555] = 555.0136; edge_at[556] = 556.0135;
        edge_at[557] = 557.0083; edge_at[558] = 558.0138; edge_at[559] = 559.0166; edge_at[560] = 560.0284;
        edge_at[561] = 561.0165; edge_at[562] = 562.0213; edge_at[563] = 563.0248; edge_at[564] = 564.0240;
        edge_at[565] = 565.0194; edge_at[566] = 566.0249; edge_at[567] = 567.0277; edge_at[568] = 568.0327;
        edge_at[569] = 569.0259; edge_at[570] = 570.0308; edge_at[571] = 571.0342; edge_at[572] = 572.0341;
        edge_at[573] = 573.0289; edge_at[574] = 574.0344; edge_at[575] = 575.0372; edge_at[576] = 576.0792;
        edge_at[577] = 577.0276; edge_at[578] = 578.0324; edge_at[579] = 579.0359; edge_at[580] = 580.0351;
        edge_at[581] = 581.0305; edge_at[582] = 582.0360; edge_at[583] = 583.0388; edge_at[584] = 584.0431;
        edge_at[585] = 585.0370; edge_at[586] = 586.0418; edge_at[587] = 587.0453; edge_at[588] = 588.0452;
        edge_at[589] = 589.0399; edge_at[590] = 590.0454; edge_at[591] = 591.0482; edge_at[592] = 592.0592;
        edge_at[593] = 593.0480; edge_at[594] = 594.0528; edge_at[595] = 595.0563; edge_at[596] = 596.0555;
        edge_at[597] = 597.0509; edge_at[598] = 598.0564; edge_at[599] = 599.0592; edge_at[600] = 600.0642;
        edge_at[601] = 601.0573; edge_at[602] = 602.0621; edge_at[603] = 603.0656; edge_at[604] = 604.0654;
        edge_at[605] = 605.0602; edge_at[606] = 606.0657; edge_at[607] = 607.0684; edge_at[608] = 608.0860;
        edge_at[609] = 609.0554; edge_at[610] = 610.0602; edge_at[611] = 611.0636; edge_at[612] = 612.0628;
        edge_at[613] = 613.0582; edge_at[614] = 614.0637; edge_at[615] = 615.0665; edge_at[616] = 616.0707;
        edge_at[617] = 617.0646; edge_at[618] = 618.0694; edge_at[619] = 619.0728; edge_at[620] = 620.0727;
        edge_at[621] = 621.0674; edge_at[622] = 622.0729; edge_at[623] = 623.0756; edge_at[624] = 624.0872;
        edge_at[625] = 625.0754; edge_at[626] = 626.0802; edge_at[627] = 627.0836; edge_at[628] = 628.0827;
        edge_at[629] = 629.0782; edge_at[630] = 630.0836; edge_at[631] = 631.0864; edge_at[632] = 632.0913;
        edge_at[633] = 633.0845; edge_at[634] = 634.0893; edge_at[635] = 635.0927; edge_at[636] = 636.0925;
        edge_at[637] = 637.0872; edge_at[638] = 638.0927; edge_at[639] = 639.0954; edge_at[640] = 640.1629;
        edge_at[641] = 641.0409; edge_at[642] = 642.0457; edge_at[643] = 643.0491; edge_at[644] = 644.0483;
        edge_at[645] = 645.0436; edge_at[646] = 646.0491; edge_at[647] = 647.0518; edge_at[648] = 648.0561;
        edge_at[649] = 649.0499; edge_at[650] = 650.0546; edge_at[651] = 651.0580; edge_at[652] = 652.0579;
        edge_at[653] = 653.0525; edge_at[654] = 654.0580; edge_at[655] = 655.0607; edge_at[656] = 656.0718;
        edge_at[657] = 657.0604; edge_at[658] = 658.0651; edge_at[659] = 659.0685; edge_at[660] = 660.0676;
        edge_at[661] = 661.0630; edge_at[662] = 662.0684; edge_at[663] = 663.0711; edge_at[664] = 664.0761;
        edge_at[665] = 665.0692; edge_at[666] = 666.0739; edge_at[667] = 667.0773; edge_at[668] = 668.0771;
        edge_at[669] = 669.0717; edge_at[670] = 670.0772; edge_at[671] = 671.0798; edge_at[672] = 672.0969;
        edge_at[673] = 673.0666; edge_at[674] = 674.0714; edge_at[675] = 675.0747; edge_at[676] = 676.0738;
        edge_at[677] = 677.0692; edge_at[678] = 678.0746; edge_at[679] = 679.0772; edge_at[680] = 680.0815;
        edge_at[681] = 681.0752; edge_at[682] = 682.0800; edge_at[683] = 683.0833; edge_at[684] = 684.0831;
        edge_at[685] = 685.0777; edge_at[686] = 686.0831; edge_at[687] = 687.0858; edge_at[688] = 688.0974;
        edge_at[689] = 689.0854; edge_at[690] = 690.0901; edge_at[691] = 691.0934; edge_at[692] = 692.0925;
        edge_at[693] = 693.0878; edge_at[694] = 694.0932; edge_at[695] = 695.0958; edge_at[696] = 696.1007;
        edge_at[697] = 697.0938; edge_at[698] = 698.0985; edge_at[699] = 699.1018; edge_at[700] = 700.1015;
        edge_at[701] = 701.0961; edge_at[702] = 702.1015; edge_at[703] = 703.1042; edge_at[704] = 704.1467;
        edge_at[705] = 705.0943; edge_at[706] = 706.0990; edge_at[707] = 707.1023; edge_at[708] = 708.1013;
        edge_at[709] = 709.0966; edge_at[710] = 710.1020; edge_at[711] = 711.1046; edge_at[712] = 712.1088;
        edge_at[713] = 713.1025; edge_at[714] = 714.1071; edge_at[715] = 715.1104; edge_at[716] = 716.1101;
        edge_at[717] = 717.1047; edge_at[718] = 718.1101; edge_at[719] = 719.1127; edge_at[720] = 720.1235;
        edge_at[721] = 721.1122; edge_at[722] = 722.1168; edge_at[723] = 723.1201; edge_at[724] = 724.1191;
        edge_at[725] = 725.1144; edge_at[726] = 726.1197; edge_at[727] = 727.1223; edge_at[728] = 728.1271;
        edge_at[729] = 729.1201; edge_at[730] = 730.1247; edge_at[731] = 731.1280; edge_at[732] = 732.1276;
        edge_at[733] = 733.1222; edge_at[734] = 734.1275; edge_at[735] = 735.1301; edge_at[736] = 736.1474;
        edge_at[737] = 737.1167; edge_at[738] = 738.1213; edge_at[739] = 739.1245; edge_at[740] = 740.1235;
        edge_at[741] = 741.1187; edge_at[742] = 742.1240; edge_at[743] = 743.1266; edge_at[744] = 744.1306;
        edge_at[745] = 745.1243; edge_at[746] = 746.1289; edge_at[747] = 747.1322; edge_at[748] = 748.1318;
        edge_at[749] = 749.1263; edge_at[750] = 750.1316; edge_at[751] = 751.1341; edge_at[752] = 752.1455;
        edge_at[753] = 753.1335; edge_at[754] = 754.1381; edge_at[755] = 755.1413; edge_at[756] = 756.1402;
        edge_at[757] = 757.1354; edge_at[758] = 758.1406; edge_at[759] = 759.1432; edge_at[760] = 760.1478;
        edge_at[761] = 761.1408; edge_at[762] = 762.1454; edge_at[763] = 763.1486; edge_at[764] = 764.1482;
        edge_at[765] = 765.1427; edge_at[766] = 766.1479; edge_at[767] = 767.1504; edge_at[768] = 768.2138;
        edge_at[769] = 768.9865; edge_at[770] = 769.9910; edge_at[771] = 770.9942; edge_at[772] = 771.9931;
        edge_at[773] = 772.9882; edge_at[774] = 773.9935; edge_at[775] = 774.9959; edge_at[776] = 776.0000;
        edge_at[777] = 776.9935; edge_at[778] = 777.9981; edge_at[779] = 779.0012; edge_at[780] = 780.0008;
        edge_at[781] = 780.9952; edge_at[782] = 782.0004; edge_at[783] = 783.0029; edge_at[784] = 784.0137;
        edge_at[785] = 785.0021; edge_at[786] = 786.0066; edge_at[787] = 787.0097; edge_at[788] = 788.0086;
        edge_at[789] = 789.0037; edge_at[790] = 790.0088; edge_at[791] = 791.0113; edge_at[792] = 792.0160;
        edge_at[793] = 793.0088; edge_at[794] = 794.0133; edge_at[795] = 795.0164; edge_at[796] = 796.0159;
        edge_at[797] = 797.0103; edge_at[798] = 798.0154; edge_at[799] = 799.0178; edge_at[800] = 800.0346;
        edge_at[801] = 801.0041; edge_at[802] = 802.0086; edge_at[803] = 803.0117; edge_at[804] = 804.0105;
        edge_at[805] = 805.0055; edge_at[806] = 806.0106; edge_at[807] = 807.0130; edge_at[808] = 808.0170;
        edge_at[809] = 809.0105; edge_at[810] = 810.0149; edge_at[811] = 811.0180; edge_at[812] = 812.0174;
        edge_at[813] = 813.0118; edge_at[814] = 814.0169; edge_at[815] = 815.0192; edge_at[816] = 816.0306;
        edge_at[817] = 817.0183; edge_at[818] = 818.0227; edge_at[819] = 819.0257; edge_at[820] = 820.0245;
        edge_at[821] = 821.0195; edge_at[822] = 822.0246; edge_at[823] = 823.0269; edge_at[824] = 824.0315;
        edge_at[825] = 825.0242; edge_at[826] = 826.0286; edge_at[827] = 827.0316; edge_at[828] = 828.0310;
        edge_at[829] = 829.0253; edge_at[830] = 830.0304; edge_at[831] = 831.0327; edge_at[832] = 832.0743;
        edge_at[833] = 833.0222; edge_at[834] = 834.0266; edge_at[835] = 835.0296; edge_at[836] = 836.0283;
        edge_at[837] = 837.0232; edge_at[838] = 838.0283; edge_at[839] = 839.0305; edge_at[840] = 840.0344;
        edge_at[841] = 841.0278; edge_at[842] = 842.0321; edge_at[843] = 843.0351; edge_at[844] = 844.0344;
        edge_at[845] = 845.0287; edge_at[846] = 846.0337; edge_at[847] = 847.0359; edge_at[848] = 848.0464;
        edge_at[849] = 849.0347; edge_at[850] = 850.0390; edge_at[851] = 851.0420; edge_at[852] = 852.0406;
        edge_at[853] = 853.0355; edge_at[854] = 854.0405; edge_at[855] = 855.0427; edge_at[856] = 856.0472;
        edge_at[857] = 857.0398; edge_at[858] = 858.0441; edge_at[859] = 859.0470; edge_at[860] = 860.0463;
        edge_at[861] = 861.0405; edge_at[862] = 862.0454; edge_at[863] = 863.0477; edge_at[864] = 864.0646;
        edge_at[865] = 865.0335; edge_at[866] = 866.0377; edge_at[867] = 867.0406; edge_at[868] = 868.0392;
        edge_at[869] = 869.0341; edge_at[870] = 870.0390; edge_at[871] = 871.0411; edge_at[872] = 872.0448;
        edge_at[873] = 873.0381; edge_at[874] = 874.0423; edge_at[875] = 875.0452; edge_at[876] = 876.0444;
        edge_at[877] = 877.0386; edge_at[878] = 878.0434; edge_at[879] = 879.0456; edge_at[880] = 880.0565;
        edge_at[881] = 881.0442; edge_at[882] = 882.0483; edge_at[883] = 883.0512; edge_at[884] = 884.0496;
        edge_at[885] = 885.0445; edge_at[886] = 886.0493; edge_at[887] = 887.0514; edge_at[888] = 888.0557;
        edge_at[889] = 889.0483; edge_at[890] = 890.0524; edge_at[891] = 891.0552; edge_at[892] = 892.0544;
        edge_at[893] = 893.0485; edge_at[894] = 894.0533; edge_at[895] = 895.0554; edge_at[896] = 896.1228;
        edge_at[897] = 896.9996; edge_at[898] = 898.0037; edge_at[899] = 899.0065; edge_at[900] = 900.0049;
        edge_at[901] = 900.9996; edge_at[902] = 902.0044; edge_at[903] = 903.0065; edge_at[904] = 904.0101;
        edge_at[905] = 905.0032; edge_at[906] = 906.0073; edge_at[907] = 907.0100; edge_at[908] = 908.0091;
        edge_at[909] = 909.0031; edge_at[910] = 910.0078; edge_at[911] = 911.0099; edge_at[912] = 912.0203;
        edge_at[913] = 913.0082; edge_at[914] = 914.0122; edge_at[915] = 915.0149; edge_at[916] = 916.0133;
        edge_at[917] = 917.0079; edge_at[918] = 918.0126; edge_at[919] = 919.0146; edge_at[920] = 920.0189;
        edge_at[921] = 921.0112; edge_at[922] = 922.0152; edge_at[923] = 923.0178; edge_at[924] = 924.0169;
        edge_at[925] = 925.0108; edge_at[926] = 926.0155; edge_at[927] = 927.0174; edge_at[928] = 928.0337;
        edge_at[929] = 929.0027; edge_at[930] = 930.0067; edge_at[931] = 931.0093; edge_at[932] = 932.0076;
        edge_at[933] = 933.0022; edge_at[934] = 934.0068; edge_at[935] = 935.0087; edge_at[936] = 936.0122;
        edge_at[937] = 937.0052; edge_at[938] = 938.0091; edge_at[939] = 939.0117; edge_at[940] = 940.0106;
        edge_at[941] = 941.0045; edge_at[942] = 942.0091; edge_at[943] = 943.0109; edge_at[944] = 944.0217;
        edge_at[945] = 945.0089; edge_at[946] = 946.0128; edge_at[947] = 947.0154; edge_at[948] = 948.0136;
        edge_at[949] = 949.0081; edge_at[950] = 950.0126; edge_at[951] = 951.0145; edge_at[952] = 952.0185;
        edge_at[953] = 953.0107; edge_at[954] = 954.0146; edge_at[955] = 955.0171; edge_at[956] = 956.0159;
        edge_at[957] = 957.0097; edge_at[958] = 958.0142; edge_at[959] = 959.0160; edge_at[960] = 960.0577;
        edge_at[961] = 961.0045; edge_at[962] = 962.0083; edge_at[963] = 963.0107; edge_at[964] = 964.0089;
        edge_at[965] = 965.0033; edge_at[966] = 966.0078; edge_at[967] = 967.0095; edge_at[968] = 968.0128;
        edge_at[969] = 969.0056; edge_at[970] = 970.0094; edge_at[971] = 971.0118; edge_at[972] = 972.0106;
        edge_at[973] = 973.0043; edge_at[974] = 974.0087; edge_at[975] = 975.0104; edge_at[976] = 976.0203;
        edge_at[977] = 977.0080; edge_at[978] = 978.0118; edge_at[979] = 979.0141; edge_at[980] = 980.0122;
        edge_at[981] = 981.0065; edge_at[982] = 982.0109; edge_at[983] = 983.0126; edge_at[984] = 984.0164;
        edge_at[985] = 985.0085; edge_at[986] = 986.0122; edge_at[987] = 987.0145; edge_at[988] = 988.0132;
        edge_at[989] = 989.0068; edge_at[990] = 990.0111; edge_at[991] = 991.0127; edge_at[992] = 992.0290;
        edge_at[993] = 992.9974; edge_at[994] = 994.0010; edge_at[995] = 995.0033; edge_at[996] = 996.0012;
        edge_at[997] = 996.9955; edge_at[998] = 997.9997; edge_at[999] = 999.0013; edge_at[1000] = 1000.0043;
        edge_at[1001] = 1000.9971; edge_at[1002] = 1002.0006; edge_at[1003] = 1003.0029; edge_at[1004] = 1004.0014;
        edge_at[1005] = 1004.9950; edge_at[1006] = 1005.9992; edge_at[1007] = 1007.0007; edge_at[1008] = 1008.0110;
        edge_at[1009] = 1008.9980; edge_at[1010] = 1010.0015; edge_at[1011] = 1011.0037; edge_at[1012] = 1012.0015;
        edge_at[1013] = 1012.9957; edge_at[1014] = 1013.9999; edge_at[1015] = 1015.0014; edge_at[1016] = 1016.0050;
        edge_at[1017] = 1016.9969; edge_at[1018] = 1018.0004; edge_at[1019] = 1019.0025; edge_at[1020] = 1020.0010;
        edge_at[1021] = 1020.9945; edge_at[1022] = 1021.9986; edge_at[1023] = 1023.0000;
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
