"""Remake two more sets of trees from snails.fasta, with real programs that must be on the PATH.

snails.boot: 100 standard bootstrap trees from IQ-TREE 2.
snails.beast.trees: a BEAST 1.10 run under a strict clock, with the root about 20 million years old.
Both use the Jukes-Cantor model, under which the sequences were simulated.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from Bio import SeqIO

HERE = Path(__file__).resolve().parent
FASTA = HERE / "snails.fasta"
MODEL = """<beast>
<taxa id="taxa">{taxa}</taxa>
<alignment id="alignment" dataType="nucleotide">{sequences}</alignment>
<patterns id="patterns"><alignment idref="alignment"/></patterns>
<coalescentSimulator id="start"><taxa idref="taxa"/>
  <constantSize units="years">
    <populationSize><parameter value="10"/></populationSize>
  </constantSize>
</coalescentSimulator>
<treeModel id="tree"><coalescentTree idref="start"/>
  <rootHeight><parameter id="root"/></rootHeight>
  <nodeHeights internalNodes="true"><parameter id="ages"/></nodeHeights>
  <nodeHeights internalNodes="true" rootNode="true"><parameter id="allAges"/></nodeHeights>
</treeModel>
<yuleModel id="yule" units="years">
  <birthRate><parameter id="birth" value="0.1" lower="0"/></birthRate>
</yuleModel>
<strictClockBranchRates id="clock">
  <rate><parameter id="rate" value="0.005" lower="0"/></rate>
</strictClockBranchRates>
<siteModel id="sites"><substitutionModel><HKYModel>
  <frequencies><frequencyModel dataType="nucleotide">
    <frequencies><parameter value="0.25 0.25 0.25 0.25"/></frequencies>
  </frequencyModel></frequencies>
  <kappa><parameter value="1"/></kappa>
</HKYModel></substitutionModel></siteModel>
<operators id="operators">
  <scaleOperator scaleFactor="0.75" weight="3"><parameter idref="rate"/></scaleOperator>
  <scaleOperator scaleFactor="0.75" weight="3"><parameter idref="birth"/></scaleOperator>
  <scaleOperator scaleFactor="0.75" weight="3"><parameter idref="root"/></scaleOperator>
  <upDownOperator scaleFactor="0.75" weight="3">
    <up><parameter idref="rate"/></up><down><parameter idref="allAges"/></down>
  </upDownOperator>
  <uniformOperator weight="30"><parameter idref="ages"/></uniformOperator>
  <subtreeSlide size="2" gaussian="true" weight="15"><treeModel idref="tree"/></subtreeSlide>
  <narrowExchange weight="15"><treeModel idref="tree"/></narrowExchange>
  <wilsonBalding weight="30"><treeModel idref="tree"/></wilsonBalding>
</operators>
<mcmc chainLength="1500000">
  <joint id="joint">
    <prior>
      <normalPrior mean="20" stdev="1"><parameter idref="root"/></normalPrior>
      <exponentialPrior mean="1" offset="0"><parameter idref="birth"/></exponentialPrior>
      <exponentialPrior mean="0.01" offset="0"><parameter idref="rate"/></exponentialPrior>
      <speciationLikelihood>
        <model><yuleModel idref="yule"/></model>
        <speciesTree><treeModel idref="tree"/></speciesTree>
      </speciationLikelihood>
    </prior>
    <likelihood><treeLikelihood>
      <patterns idref="patterns"/><treeModel idref="tree"/>
      <siteModel idref="sites"/><strictClockBranchRates idref="clock"/>
    </treeLikelihood></likelihood>
  </joint>
  <operators idref="operators"/>
  <logTree logEvery="5000" nexusFormat="true" fileName="snails.beast.trees" dp="4">
    <treeModel idref="tree"/><joint idref="joint"/>
  </logTree>
</mcmc>
</beast>"""


def beast_input() -> str:
    records = list(SeqIO.parse(FASTA, "fasta"))
    return MODEL.format(
        taxa="".join(f'<taxon id="{each.id}"/>' for each in records),
        sequences="".join(
            f'<sequence><taxon idref="{each.id}"/>{each.seq}</sequence>' for each in records
        ),
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        Path(work, "snails.xml").write_text(beast_input())
        beast = ["beast-mcmc", "-seed", "1", "snails.xml"]
        iqtree = ["iqtree2", "-s", FASTA, "-m", "JC", "-bo", "100", "-seed", "1", "-pre", "snails"]
        for command in (beast, iqtree):
            subprocess.run(command, cwd=work, check=True, stdout=subprocess.DEVNULL)
        shutil.copy(Path(work, "snails.beast.trees"), HERE)
        shutil.copy(Path(work, "snails.boottrees"), HERE / "snails.boot")


if __name__ == "__main__":
    main()
