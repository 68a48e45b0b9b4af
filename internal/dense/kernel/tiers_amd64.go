package kernel

import "github.com/qwbench/qwbench/internal/simd"

// For returns the kernels of a tier.
func For(tier simd.Tier) *Set { return [...]*Set{&portable, &avx2, &avx512}[tier] }

var avx2 = Set{
	Lanes: 4, TileRows: 6, TileColumns: 8,
	Tile: tileAVX2, SpreadRows: spreadRowsAVX2, SpreadColumns: spreadColumnsAVX2, Transpose: transposeAVX2,
	Dots: dotsAVX2, Combine: combineAVX2,
	Real:    Householder{sweepRealAVX2, updateSweepRealAVX2, reflectRealAVX2},
	Complex: Householder{sweepComplexAVX2, updateSweepComplexAVX2, reflectComplexAVX2},
	Rotate:  rotateAVX2, SecularSums: secularSumsAVX2, Loewner: loewnerAVX2, SecularVector: secularVectorAVX2,
}

var avx512 = Set{
	Lanes: 8, TileRows: 12, TileColumns: 16,
	Tile: tileAVX512, SpreadRows: spreadRowsAVX512, SpreadColumns: spreadColumnsAVX512, Transpose: transposeAVX2,
	Dots: dotsAVX512, Combine: combineAVX512,
	Real:    Householder{sweepRealAVX512, updateSweepRealAVX512, reflectRealAVX512},
	Complex: Householder{sweepComplexAVX512, updateSweepComplexAVX512, reflectComplexAVX512},
	Rotate:  rotateAVX512, SecularSums: secularSumsAVX512, Loewner: loewnerAVX512, SecularVector: secularVectorAVX512,
}
