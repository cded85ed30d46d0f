package mesquite.treesets.TreesetsTaxonMap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import javax.swing.Timer;
import mesquite.categ.lib.CategoricalData;
import mesquite.categ.lib.DNAData;
import mesquite.categ.lib.ProteinData;
import mesquite.lib.FileElement;
import mesquite.lib.MesquiteListener;
import mesquite.lib.MesquiteStringBuffer;
import mesquite.lib.Notification;
import mesquite.lib.characters.CharacterData;
import mesquite.lib.duties.TreesManager;
import mesquite.lib.taxa.Taxa;
import mesquite.lib.taxa.TaxaGroup;
import mesquite.lib.taxa.TaxaPartition;
import mesquite.lib.tree.TreeVector;
import mesquite.treesets.lib.TaxaLink;
import mesquite.treesets.lib.TreeColumns;
import mesquite.treesets.lib.ViewModule;
import treesets.bridge.HostException;
import treesets.bridge.Message;

/** The project's taxon groups, one of its matrices and one of its trees, as project.py reads them. */
final class ProjectData implements MesquiteListener {
    private static final int WATCH_MILLISECONDS = 700;

    private final ViewModule module;
    private final TaxaLink taxa;
    /** Mesquite announces neither a change of groups nor every new title, so those are watched. */
    private final Timer watch = new Timer(WATCH_MILLISECONDS, tick -> look());
    private volatile List<Object> lastSeen;
    private CategoricalData matrix;
    private TreeVector block;
    private int treeNumber = 1;

    ProjectData(ViewModule module, TaxaLink taxa) {
        this.module = module;
        this.taxa = taxa;
        watch.start();
    }

    void release() {
        watch.stop();
        matrix = follow(matrix, null);
        block = follow(block, null);
    }

    void useMatrix(int place) {
        matrix = follow(matrix, at(matrices(), place));
        module.contentChanged();
    }

    void useTree(int place, int number) {
        block = follow(block, at(blocks(), place));
        treeNumber = number;
        module.contentChanged();
    }

    void send() throws HostException {
        if (taxa.get() == null) {
            return;
        }
        List<CategoricalData> matrices = matrices();
        List<TreeVector> blocks = blocks();
        matrix = follow(matrix, matrices.contains(matrix) ? matrix : at(matrices, 0));
        block = follow(block, blocks.contains(block) ? block : at(blocks, 0));
        lastSeen = appearance();
        module.tell("project", groups().with("taxa", TreeColumns.names(taxa.get()))
                .with("matrices", titles(matrices)).with("matrix", matrices.indexOf(matrix))
                .with("blocks", titles(blocks)).with("block", blocks.indexOf(block))
                .with("treeCount", block == null ? 0 : block.size()));
        module.tell("matrix", matrix == null ? null : rows());
        module.tell("trees", block == null ? null
                : TreeColumns.of(String.valueOf(block.getName()), block.getTree(Math.min(treeNumber, block.size()) - 1)));
    }

    private <T extends FileElement> T follow(T before, T now) {
        if (before != now && before != null) {
            before.removeListener(this);
        }
        if (before != now && now != null) {
            now.addListener(this);
        }
        return now;
    }

    private static <T> T at(List<T> elements, int place) {
        return place >= 0 && place < elements.size() ? elements.get(place) : null;
    }

    private static List<String> titles(List<? extends FileElement> elements) {
        return elements.stream().map(each -> String.valueOf(each.getName())).collect(Collectors.toList());
    }

    private List<CategoricalData> matrices() {
        List<CategoricalData> found = new ArrayList<>();
        for (int place = 0; place < module.getProject().getNumberCharMatricesVisible(taxa.get()); place++) {
            CharacterData data = module.getProject().getCharacterMatrixVisible(taxa.get(), place);
            if (data instanceof CategoricalData) {
                found.add((CategoricalData) data);
            }
        }
        return found;
    }

    private List<TreeVector> blocks() {
        TreesManager manager = (TreesManager) module.findElementManager(TreeVector.class);
        List<TreeVector> found = new ArrayList<>();
        for (int place = 0; place < manager.getNumberTreeBlocks(taxa.get()); place++) {
            TreeVector trees = manager.getTreeBlock(taxa.get(), place);
            if (trees != null && !trees.isDoomed() && trees.size() > 0) {
                found.add(trees);
            }
        }
        return found;
    }

    /** Each taxon's group, or the empty text, and that group's colour, or 0. */
    private Message groups() {
        Taxa all = taxa.get();
        TaxaPartition partition = (TaxaPartition) all.getCurrentSpecsSet(TaxaPartition.class);
        List<String> names = new ArrayList<>();
        int[] colours = new int[all.getNumTaxa()];
        for (int taxon = 0; taxon < colours.length; taxon++) {
            TaxaGroup group = partition == null ? null : partition.getTaxaGroup(taxon);
            names.add(group == null ? "" : String.valueOf(group.getName()));
            colours[taxon] = group == null || group.getColor() == null ? 0 : group.getColor().getRGB();
        }
        return Message.of("groups", names).with("colours", colours);
    }

    /** The characters that are not excluded, spelled as in a NEXUS file. */
    private Message rows() {
        List<String> rows = new ArrayList<>();
        for (int taxon = 0; taxon < matrix.getNumTaxa(); taxon++) {
            MesquiteStringBuffer row = new MesquiteStringBuffer();
            for (int site = 0; site < matrix.getNumChars(); site++) {
                if (!matrix.isCurrentlyIncluded(site)) {
                    continue;
                } else if (matrix.isInapplicable(site, taxon)) {
                    row.append('-');
                } else if (matrix.isUnassigned(site, taxon)) {
                    row.append('?');
                } else {
                    matrix.statesIntoNEXUSStringBuffer(site, taxon, row);
                }
            }
            rows.add(kind().equals("standard") ? row.toString() : row.toString().toUpperCase(Locale.ROOT));
        }
        return Message.of("title", String.valueOf(matrix.getName())).with("kind", kind())
                .with("taxa", TreeColumns.names(taxa.get())).with("rows", rows);
    }

    private String kind() {
        return matrix instanceof DNAData ? "dna" : matrix instanceof ProteinData ? "protein" : "standard";
    }

    private List<Object> appearance() {
        Message groups = groups();
        return List.of(groups.texts("groups"), Arrays.hashCode(groups.ints("colours")), titles(matrices()), titles(blocks()));
    }

    private void look() {
        try {
            if (lastSeen != null && !module.isDoomed() && !lastSeen.equals(appearance())) {
                lastSeen = null;
                module.contentChanged();
            }
        } catch (RuntimeException midway) {
            // Another thread is changing the project. The next look will see the outcome.
        }
    }

    @Override
    public void changed(Object caller, Object changed, Notification notice) {
        if (Notification.getCode(notice) != SELECTION_CHANGED) {
            module.contentChanged();
        }
    }

    /** The watch will notice, unless it is the whole project that is closing. */
    @Override
    public void disposing(Object going) {}

    @Override
    public boolean okToDispose(Object going, int queryUser) {
        return true;
    }
}
