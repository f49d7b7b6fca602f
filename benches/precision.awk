# Reads labels/precision.csv, and prints the clones in each sample with a 95% Wilson interval.
BEGIN { FS = ","; z = 1.96; print "| Mode | Corpus | Pairs | Clones | Interval, % |\n|---|---|--:|--:|--:|" }
NR > 1 {
    sample = $1 " | " $2
    if (!pairs[sample]++) order[++samples] = sample
    clones[sample] += $NF
}
END {
    for (at = 1; at <= samples; at++) {
        n = pairs[order[at]]
        k = clones[order[at]]
        middle = (k + z * z / 2) / (n + z * z)
        half = z * sqrt(k * (n - k) / n + z * z / 4) / (n + z * z)
        printf "| %s | %d | %d | %.0f to %.0f |\n", order[at], n, k, 100 * (middle - half), 100 * (middle + half)
    }
}
