// Two passes of Knuth-Morris-Pratt, in O(u R C) for u distinct pattern rows.
//
// Give each distinct row of the pattern an id. Search every board row for each of them, and note
// the id in the cell where it starts. The pattern is now a sequence of ids, to be found down the
// columns. An id is a char, so that one matcher serves both passes.
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;

public class Model {
    static final class Matcher {
        private final char[] pattern;
        // border[i] is the length of the longest proper prefix of pattern[0..i] that also ends it.
        private final int[] border;

        Matcher(char[] pattern) {
            this.pattern = pattern;
            border = new int[pattern.length];
            for (int i = 1; i < pattern.length; i++) {
                border[i] = advance(border[i - 1], pattern[i]);
            }
        }

        // How much of the pattern is matched after one more character.
        private int advance(int matched, char next) {
            while (matched > 0 && next != pattern[matched]) {
                matched = border[matched - 1];
            }
            return next == pattern[matched] ? matched + 1 : 0;
        }

        // Reports the start of each occurrence, from left to right.
        void search(char[] text, IntConsumer found) {
            if (pattern.length == 0) return;
            int matched = 0;
            for (int i = 0; i < text.length; i++) {
                matched = advance(matched, text[i]);
                if (matched == pattern.length) {
                    found.accept(i + 1 - matched);
                    matched = border[matched - 1];
                }
            }
        }
    }

    static char[][] readGrid(BufferedReader input) throws IOException {
        char[][] grid = new char[Integer.parseInt(input.readLine().split(" ")[0])][];
        for (int row = 0; row < grid.length; row++) {
            grid[row] = input.readLine().toCharArray();
        }
        return grid;
    }

    public static void main(String[] args) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        char[][] board = readGrid(input);
        char[][] pattern = readGrid(input);

        // Ids start at 1, so that 0 can mean that no row of the pattern starts in a cell.
        Map<String, Character> ids = new HashMap<>();
        char[] sequence = new char[pattern.length];
        for (int row = 0; row < pattern.length; row++) {
            String cells = new String(pattern[row]);
            ids.putIfAbsent(cells, (char) (ids.size() + 1));
            sequence[row] = ids.get(cells);
        }

        // Distinct rows of one length cannot start in the same cell, so one id a cell is enough.
        char[][] starts = new char[board[0].length][board.length];
        for (Map.Entry<String, Character> wanted : ids.entrySet()) {
            Matcher across = new Matcher(wanted.getKey().toCharArray());
            char id = wanted.getValue();
            for (int i = 0; i < board.length; i++) {
                int row = i;
                across.search(board[row], left -> starts[left][row] = id);
            }
        }

        // Column by column is the order that the output asks for.
        List<int[]> corners = new ArrayList<>();
        Matcher down = new Matcher(sequence);
        for (int i = 0; i < starts.length; i++) {
            int column = i;
            down.search(starts[column], top -> corners.add(new int[] {top, column}));
        }

        StringBuilder output = new StringBuilder().append(corners.size()).append('\n');
        for (int[] corner : corners) {
            output.append(corner[0]).append(' ').append(corner[1]).append('\n');
        }
        System.out.print(output);
    }
}
