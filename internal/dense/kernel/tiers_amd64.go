package kernel

import "github.com/qwbench/qwbench/internal/simd"

// For returns the kernels of a tier.
func For(tier simd.Tier) *Set { return [...]*Set{&portable, &avx2, &avx512}[tier] }

var avx2 = Set{
	Lanes: 4, TileRows: 6, TileColumns: 8,
	Tile: tileAVX2, Spread: spreadAVX2, Transpose: transposeAVX2,
	Interleave: interleaveAVX2, Scale: scaleAVX2, Dots: dotsAVX2, Combine: combineAVX2,
	Real:    Householder{sweepRealAVX2, updateSweepRealAVX2, reflectRealAVX2},
	Complex: Householder{sweepComplexAVX2, updateSweepComplexAVX2, reflectComplexAVX2},
	Rotate:  rotateAVX2, StepQR: stepQRAVX2, Recur: recurAVX2,
	SecularSums: secularSumsAVX2, Loewner: loewnerAVX2, SecularVector: secularVectorAVX2,
}

var avx512 = Set{
	Lanes: 8, TileRows: 12, TileColumns: 16,
	Tile: tileAVX512, Spread: spreadAVX512, Transpose: transposeAVX2,
	Interleave: interleaveAVX2, Scale: scaleAVX512, Dots: dotsAVX512, Combine: combineAVX512,
	Real:    Householder{sweepRealAVX512, updateSweepRealAVX512, reflectRealAVX512},
	Complex: Householder{sweepComplexAVX512, updateSweepComplexAVX512, reflectComplexAVX512},
	Rotate:  rotateAVX512, StepQR: stepQRAVX512, Recur: recurAVX512,
	SecularSums: secularSumsAVX512, Loewner: loewnerAVX512, SecularVector: secularVectorAVX512,
}
