const NAMES = `1:ethereumMainnet,eth 10:optimism 14:flare 30:rootstock 42:lukso 56:bsc 97:bscTestnet 100:gnosis
  130:unichain 137:polygon 143:monad 146:sonic 148:shimmerEvm 169:manta 204:opbnb 250:fantom 252:fraxtal
  255:kroma 288:boba 324:zksync 480:worldchain 999:hyperliquid 1101:polygonZkevm 1135:lisk 1284:moonbeam
  1328:seiTestnet 1329:sei 1750:metall2 1776:injective 1868:soneium 1923:swell 2741:abstract 2818:morph
  4114:citrea 4200:merlin 4201:luksoTestnet 4217:tempo 4326:megaeth 4663:robinhood 5000:mantle
  5115:citreaTestnet 5330:superseed 6343:megaethTestnet2 7000:zeta 7560:cyber 8453:base 9745:plasma
  10143:monadTestnet 10200:gnosisChiado 14601:sonicTestnet 33111:curtis 34443:mode 36888:ab 42161:arbitrum
  42170:arbitrumNova 42220:celo 42793:etherlink 43113:fuji 43114:avalanche 50104:sophon 57073:ink
  59144:linea 80002:polygonAmoy 80094:berachain 81457:blast 84532:baseSepolia 88888:chiliz 98866:plume
  421614:arbitrumSepolia 534352:scroll 560048:hoodi 747474:katana 5042002:arcTestnet 7777777:zora
  11155111:sepolia 11155420:optimismSepolia 531050104:sophonTestnet 728126428:tron 1313161554:aurora
  1666600000:harmonyShard0`;

/** The keys of a chain in `indexer.chains`, besides its id. The first is its `name`. Empty for an unknown chain. */
export function chainNames(chainId: number): string[] {
  const entry = NAMES.split(/\s+/).find((one) => one.startsWith(`${chainId}:`));
  return entry?.split(/[:,]/).slice(1) ?? [];
}
